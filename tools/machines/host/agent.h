// The program of the processes under test. Each thread sleeps until the controller posts a call
// in its slot, makes the call, and reports what happened.
#pragma once

#include <csignal>
#include <span>

#include "tools/machines/host/shared_memory.h"

namespace timersim {

// Turns a new child into the scenario's first process. The descriptors that shared_memory.h names
// must be open.
[[noreturn]] void become_first_process();

// If this is a process under test that has just called exec, resumes its main loop. Else returns.
void resume_if_under_test(std::span<char*> arguments);

// ---- For the calls, inside a process under test ----

SharedMemory& shared_memory();
ThreadSlot& process_slot();
void send(Record record);

// The handler or SIGEV_THREAD function that runs a scenario's handler.
void on_signal(int signal, siginfo_t* info, void* context);
void remember_handler(Signal signal, Handler handler);
void run_callback(Handler function, const SignalInfo& info);

// Each gives the id of the new thread, or -1, and sets `slot`.
int spawn_process(int& slot);
int spawn_thread(int& slot);
// `pending` is the record of the call, which the new program completes. Returns only -1.
int replace_program(const Record& pending);
void compute(Duration amount, bool in_kernel);

}  // namespace timersim
