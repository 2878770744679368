// The running kernel's clocks, set against the model's.
#pragma once

#include <ctime>

#include "tools/checker/call_outputs.h"

namespace timersim {

// What a clock read at time 0. Both are 0 for a CPU clock.
struct ClockStart {
  Duration here;
  Duration in_model;
};
ClockStart start_of(clockid_t clock);

// Undoes any adjtimex of an earlier run. Only for a guest.
void reset_clock_adjustments();

namespace real {

// Shifts the reading as if the clock had started where the model's does, and sets `start` to that.
Result<int64_t> clock_gettime(ClockId clock, OutputPointer<Timespec> time, Duration& start);
// Only for a guest.
Result<int64_t> adjtimex(const In<ClockAdjustment>& adjustment);
// On a condition that nobody signals.
Result<int64_t> pthread_cond_timedwait(ClockId clock, Timespec deadline);

}  // namespace real
}  // namespace timersim
