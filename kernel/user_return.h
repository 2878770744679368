// A thread's way back to its own code, which is where calls finish and signals act.
#pragma once

#include "kernel/upcall.h"

namespace timersim {

struct Task;

// Takes a thread that has a CPU as far as it can go at this instant. True, with the upcall
// filled in, if that is into its own code. Otherwise it is now asleep or computing, or its process
// is dying.
bool attend(Task& task, Upcall& upcall);

// Ends the innermost handler.
void leave_handler(Task& task);

}  // namespace timersim
