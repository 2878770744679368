// What interval timers, POSIX timers and timerfds have in common: a KernelTimer that may repeat.
#pragma once

#include "kernel/snapshot.h"
#include "kernel/time/clock.h"
#include "sim/trace.h"

namespace timersim {

struct System;

class Timer : public KernelTimer {
 public:
  virtual TimerRef name() const = 0;

 protected:
  using KernelTimer::KernelTimer;

  // This and the name are not stored here, since a POSIX timer can do without, and may be one of
  // millions.
  virtual System& system() const = 0;

  // The clock on which it waits as a callout, or null if it waits on its own. See ClockStep.
  virtual Clock* callout_clock() const { return nullptr; }
  // The same as start(), for a timer that may be a callout.
  void start_or_call_out();
  // Call first in expire(). True if a callout has come early, and has been started again.
  bool waits_again();

  // Tracepoints. The first reports a fact about this timer, with its time left and its interval.
  void trace(Fact fact, Clause clause, Signal signal = 0) const;
  // Reports the `count` expiries that forward() has just stepped over.
  void trace_skipped(Fact fact, Clause clause, int64_t count) const;
  void trace(Change change, Signal signal = 0) const;

  TimerState state(TimerState::Phase phase, Signal signal) const;

  Duration interval_;
};

}  // namespace timersim
