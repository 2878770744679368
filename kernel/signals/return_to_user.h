// A thread's way back to user mode, which is where system calls finish and signals act.
#pragma once

#include <cstdint>

#include "kernel/upcall.h"

namespace timersim {

struct Task;

// Where a thread that has a CPU goes next.
enum class UserEntry : uint8_t {
  none,  // It now sleeps or computes, or is restarting its call, or its process is exiting.
  own_code,
  handler,
};

// Finishes or interrupts the thread's system call, and acts on its pending signals.
UserEntry return_to_user(Task& task);
// The upcalls for UserEntry::own_code and UserEntry::handler.
Resumed resume(Task& task);
HandlerEntered enter_handler(Task& task);

// sigreturn: ends the innermost handler, and puts back what it interrupted.
void restore_frame(Task& task);

}  // namespace timersim
