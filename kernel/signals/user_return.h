// A thread's way back to its own code, which is where calls finish and signals act.
#pragma once

#include <cstdint>

#include "kernel/upcall.h"

namespace timersim {

struct Task;

enum class Comeback : uint8_t {
  not_yet,  // It is now asleep or computing, or its process is dying, or it needs another look.
  to_its_code,
  to_handler,
};

// Takes a thread that has a CPU as far as it can go at this instant.
Comeback attend(Task& task);
// The last step, after Comeback::to_its_code and Comeback::to_handler.
Resumed resume(Task& task);
HandlerEntered enter_handler(Task& task);

// Ends the innermost handler.
void leave_handler(Task& task);

}  // namespace timersim
