// The periodic tick. It is computed, never stepped, so idle time costs nothing.
#pragma once

#include <cstdint>

#include "sim/time.h"

namespace timersim {

// Ticks fall on time 0 and on every multiple of the length.
class Tick {
 public:
  constexpr explicit Tick(Duration length) : length_(length) {}

  constexpr Duration length() const { return length_; }

  constexpr Instant at_or_before(Instant t) const {
    return Instant(t.since_zero().rounded_down(length_));
  }
  constexpr Instant at_or_after(Instant t) const {
    return Instant(t.since_zero().rounded_up(length_));
  }
  constexpr Instant after(Instant t) const { return at_or_before(t) + length_; }

  // The number of ticks in (from, to].
  constexpr int64_t count(Instant from, Instant to) const {
    return to.since_zero() / length_ - from.since_zero() / length_;
  }

 private:
  Duration length_;
};

}  // namespace timersim
