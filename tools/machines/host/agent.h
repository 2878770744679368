// The program of the processes under test. Each thread sleeps at its desk until a call is posted.
#pragma once

#include <csignal>
#include <span>

#include "tools/machines/host/board.h"

namespace timersim {

// Turns a new child into the scenario's first process. The board's three files must be in place.
[[noreturn]] void become_first_process();

// If this process is one under test that has called exec, carries on as that. Else returns.
void resume_if_under_test(std::span<char*> arguments);

// ---- For the calls, inside a process under test ----

Board& board();
Desk& process_desk();
void send(Record record);

// The handler or SIGEV_THREAD function that runs a scenario's handler.
void on_signal(int signal, siginfo_t* info, void* context);
void remember_handler(Signal signal, Handler handler);
void run_callback(Handler function, const SignalInfo& info);

// Each gives the id of the new thread, or -1, and sets `desk`.
int spawn_process(int& desk);
int spawn_thread(int& desk);
// `pending` is the record of the call, which the new program completes.
void replace_program(const Record& pending);
void compute(Duration amount, bool in_kernel);

}  // namespace timersim
