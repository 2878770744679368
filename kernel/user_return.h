// A thread's way back to its own code, which is where calls finish and signals act.
#pragma once

#include <optional>

#include "kernel/upcall.h"

namespace timersim {

struct Task;

// Takes a thread that has a CPU as far as it can go at this instant. Gives an upcall if that is
// into its own code. Otherwise it is now asleep or computing, or its process is dying.
std::optional<Upcall> attend(Task& task);

// Ends the innermost handler.
void leave_handler(Task& task);

}  // namespace timersim
