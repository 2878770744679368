// How a system rounds and bounds the times that a timer is given, and those that it reports.
#pragma once

#include "kernel/profile.h"
#include "kernel/time/clock.h"
#include "kernel/types.h"

namespace timersim {

struct System;

class TimerUnits {
 public:
  TimerUnits(const System& system, Granularity granularity)
      : system_(system), granularity_(granularity) {}

  // A relative time as the timer keeps it. Zero stays zero.
  Duration stored(Duration time) const;
  // The same for setitimer, whose conversion to jiffies is its own and takes any input.
  Duration stored(Timeval time) const;

  // Now, or with jiffies the last tick: the part of a jiffy that has gone is not seen.
  Instant present(const Clock& clock) const;
  // The deadline of a timer that is armed now for a stored delay.
  Instant deadline_after(const Clock& clock, Duration delay) const;
  // The deadline of a timer that is armed for a reading of its clock.
  Instant deadline_at(const Clock& clock, Duration reading) const;
  // Whether the jiffy counter can express a wait until then. Other units always can.
  bool can_reach(const Clock& clock, Instant deadline) const;

  // The time left as it reads back: zero or less if the timer is due.
  Duration time_left(const KernelTimer& timer) const;

  // The finest step that a timer keeps.
  Duration resolution() const;

 private:
  // The shortest time that this user may ask for.
  Duration floor() const;
  Duration tick() const;

  const System& system_;
  Granularity granularity_;
};

// Whether a timer on this clock still shows the interval that it was disarmed with.
bool keeps_idle_interval(IdleInterval rule, const Clock& clock);

// The longest time that a ceiling in seconds allows.
Duration ceiling_of(int64_t seconds);

}  // namespace timersim
