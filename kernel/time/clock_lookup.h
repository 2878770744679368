// From a clock id to the clock, and to what may be done with it.
#pragma once

#include "kernel/time/clock.h"
#include "kernel/types.h"

namespace timersim {

struct System;
struct Task;

enum class ClockKind : uint8_t {
  unknown,
  ordinary,
  raw,         // Read only, and not adjusted.
  coarse,      // Read only, and moves in ticks.
  wake_alarm,  // Needs an RTC, and privilege for anything but reading.
  cpu,         // May yet turn out to have no owner.
};

struct FoundClock {
  ClockKind kind = ClockKind::unknown;
  Clock* clock = nullptr;  // Null if unknown, or a CPU clock that the caller cannot reach.
  bool is_callers_own = false;
  bool is_of_a_thread = false;
  bool counts_ticks = false;
};

FoundClock find_clock(Task& caller, ClockId id);

Duration resolution_of(const System& system, const FoundClock& found);

// Fails with `error`, and tells the trace by which rule.
tl::unexpected<int> refuse_clock(const Task& caller, ClockId id, Clause why, int error);
// Whether the caller may wait on a wake-alarm clock: EOPNOTSUPP or EPERM if not.
Status check_wake_alarm(Task& caller, ClockId id);

// Whether the system gives timers on this clock a high resolution that nothing else has.
bool has_own_highres_timers(const System& system, const Clock& clock);
// The clock for a POSIX timer or a timerfd that is created on `clock`.
Clock& clock_for_timer(System& system, Clock& clock);
// The clock that a wait is kept on. A relative one on CLOCK_REALTIME must not move when that is
// set.
Clock& clock_for_wait(System& system, Clock& clock, bool absolute);

}  // namespace timersim
