// The timer calls that need more than one system call, in a process under test.
#pragma once

#include <ctime>

#include "tools/checker/call_arguments.h"
#include "tools/checker/call_outputs.h"

namespace timersim {

// No call asks the kernel for a timer's clock, so this knows only the timers made below.
clockid_t clock_of(ClockSource source);

namespace real {

Result<int64_t> ualarm(uint32_t value, uint32_t interval);
// `wanted` is what `id` points at before the call.
Result<int64_t> timer_create(ClockId clock, const In<SignalEvent>& event,
                             const In<Handler>& function, TimerId wanted,
                             OutputPointer<TimerId> id);
Result<int64_t> timer_delete(TimerId id);
Result<int64_t> timerfd_create(ClockId clock, int flags);
Result<int64_t> slow_read(Duration delay);

}  // namespace real
}  // namespace timersim
