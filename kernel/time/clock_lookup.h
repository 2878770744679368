// From a clock id to the clock, and to what may be done with it.
#pragma once

#include "kernel/time/clock.h"
#include "kernel/types.h"

namespace timersim {

struct Task;

enum class ClockKind : uint8_t {
  unknown,
  ordinary,
  read_only,   // RAW.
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

// Whether the caller may wait on a wake-alarm clock: EOPNOTSUPP or EPERM if not.
Status check_wake_alarm(Task& caller);

// The clock that a wait is kept on. A relative one must not move when the real-time clock is set.
Clock& clock_for_wait(Task& caller, Clock& clock, bool absolute);

}  // namespace timersim
