// How 32-bit Linux turned times into jiffies. It multiplied by a scaled reciprocal of the tick
// instead of dividing, so a result is now and then one too many, and bad input gives odd numbers.
#pragma once

#include <cstdint>

#include "kernel/types.h"
#include "sim/time.h"

namespace timersim {

// The tick that the PC's 1,193,182 Hz oscillator gives when it is asked for `hz`.
Duration oscillator_tick_length(int64_t hz);

class JiffyScale {
 public:
  // The longest wait that the signed difference of two 32-bit counters can express.
  static constexpr int64_t kLongestWait = 2'147'483'646;

  JiffyScale(int64_t hz, Duration tick);

  // For setitimer. Takes any input, and cuts long times to the ceiling.
  uint32_t from_timeval(Timeval time) const;
  // For POSIX timers and sleeps, which have no ceiling of their own. The time is not negative.
  int64_t from_duration(Duration time) const;

  int64_t ceiling_seconds() const { return tick_ * kLongestWait / 1_s; }

  // The 32-bit counter after this much uptime. It starts five minutes short of wrapping.
  uint32_t counter_after(Duration uptime) const {
    return static_cast<uint32_t>(uptime / tick_ - 300 * hz_);
  }

 private:
  // Jiffies in `unit`, scaled by 2^(shift_ + extra_shift) and rounded up.
  uint64_t factor(Duration unit, int extra_shift) const;

  int64_t hz_;
  Duration tick_;
  int shift_;
};

}  // namespace timersim
