#include "kernel/time/jiffies.h"

#include <bit>

namespace timersim {
namespace {

using Wide = unsigned __int128;

constexpr int kMicrosecondShift = 19;
constexpr int kNanosecondShift = 29;

// 256 times the quotient, to the nearest.
int64_t fixed_point_quotient(int64_t dividend, int64_t divisor) {
  return (dividend * 256 + divisor / 2) / divisor;
}

}  // namespace

Duration oscillator_tick_length(int64_t hz) {
  constexpr int64_t kOscillatorHz = 1'193'182;
  const int64_t cycles_per_tick = (kOscillatorHz + hz / 2) / hz;
  const int64_t true_hz = fixed_point_quotient(kOscillatorHz, cycles_per_tick);
  return Duration(fixed_point_quotient((1_s).ns(), true_hz));
}

// The shift is the largest at which a second's worth of jiffies fits in 32 bits.
JiffyScale::JiffyScale(int64_t hz, Duration tick)
    : hz_(hz), tick_(tick), shift_(std::countl_zero(static_cast<uint32_t>(hz))) {}

uint32_t JiffyScale::from_timeval(Timeval time) const {
  uint64_t seconds = static_cast<uint32_t>(time.seconds);
  auto microseconds = static_cast<uint64_t>(static_cast<int32_t>(time.fraction));
  // Seconds that do not fit in 32 bits could not have been passed: they count as too many.
  if (static_cast<uint64_t>(time.seconds) >= static_cast<uint64_t>(ceiling_seconds())) {
    seconds = ceiling_seconds();
    microseconds = 0;
  }
  const uint64_t round_up = (uint64_t{1} << (shift_ + kMicrosecondShift)) - 1;
  const uint64_t part = microseconds * factor(1_us, kMicrosecondShift) + round_up;
  return static_cast<uint32_t>((seconds * factor(1_s, 0) + (part >> kMicrosecondShift)) >> shift_);
}

int64_t JiffyScale::from_duration(Duration time) const {
  auto [seconds, nanoseconds] = Timespec::from(time);
  nanoseconds += tick_.ns() - 1;
  if (nanoseconds > Timespec::kPerSecond) {
    nanoseconds -= Timespec::kPerSecond;
    ++seconds;
  }
  const Wide part = Wide{factor(1_ns, kNanosecondShift)} * nanoseconds;
  return static_cast<int64_t>((Wide{factor(1_s, 0)} * seconds + (part >> kNanosecondShift)) >>
                              shift_);
}

uint64_t JiffyScale::factor(Duration unit, int extra_shift) const {
  const Wide scaled = static_cast<Wide>(unit.ns()) << (shift_ + extra_shift);
  return static_cast<uint64_t>((scaled + tick_.ns() - 1) / tick_.ns());
}

}  // namespace timersim
