// Time as integer nanoseconds. Arithmetic saturates at about 292 years instead of overflowing,
// which is also what a kernel does with an absurdly distant deadline.
#pragma once

#include <compare>
#include <cstdint>
#include <limits>

namespace timersim {

// A length of time. It may be negative.
class Duration {
 public:
  constexpr Duration() = default;
  constexpr explicit Duration(int64_t nanoseconds) : ns_(nanoseconds) {}

  static constexpr Duration max() { return Duration(std::numeric_limits<int64_t>::max()); }
  static constexpr Duration min() { return Duration(std::numeric_limits<int64_t>::min()); }

  constexpr int64_t ns() const { return ns_; }
  constexpr bool is_zero() const { return ns_ == 0; }

  friend constexpr bool operator==(Duration, Duration) = default;
  friend constexpr auto operator<=>(Duration a, Duration b) { return a.ns_ <=> b.ns_; }

  friend constexpr Duration operator+(Duration a, Duration b) {
    int64_t sum = 0;
    if (__builtin_add_overflow(a.ns_, b.ns_, &sum)) return b.ns_ > 0 ? max() : min();
    return Duration(sum);
  }
  friend constexpr Duration operator-(Duration a, Duration b) {
    int64_t difference = 0;
    if (__builtin_sub_overflow(a.ns_, b.ns_, &difference)) return b.ns_ < 0 ? max() : min();
    return Duration(difference);
  }
  friend constexpr Duration operator*(Duration a, int64_t factor) {
    int64_t product = 0;
    if (__builtin_mul_overflow(a.ns_, factor, &product)) {
      return (a.ns_ < 0) == (factor < 0) ? max() : min();
    }
    return Duration(product);
  }
  // How many whole `step`s fit in `a`, rounded down also when `a` is negative. `step` is positive.
  friend constexpr int64_t operator/(Duration a, Duration step) {
    return a.ns_ / step.ns_ - (a.ns_ % step.ns_ < 0 ? 1 : 0);
  }
  constexpr Duration& operator+=(Duration other) { return *this = *this + other; }
  constexpr Duration& operator-=(Duration other) { return *this = *this - other; }

  // The nearest multiple of a positive `step` on that side.
  constexpr Duration rounded_down(Duration step) const { return step * (*this / step); }
  constexpr Duration rounded_up(Duration step) const {
    return ns_ % step.ns_ == 0 ? *this : rounded_down(step) + step;
  }

 private:
  int64_t ns_ = 0;
};

// A point on some clock. The default is that clock's zero.
class Instant {
 public:
  constexpr Instant() = default;
  constexpr explicit Instant(Duration since_zero) : since_zero_(since_zero) {}

  // Where saturated deadlines end up. Nothing ever happens at this instant.
  static constexpr Instant never() { return Instant(Duration::max()); }

  constexpr Duration since_zero() const { return since_zero_; }

  friend constexpr bool operator==(Instant, Instant) = default;
  friend constexpr auto operator<=>(Instant a, Instant b) {
    return a.since_zero_ <=> b.since_zero_;
  }
  friend constexpr Instant operator+(Instant t, Duration d) { return Instant(t.since_zero_ + d); }
  friend constexpr Instant operator-(Instant t, Duration d) { return Instant(t.since_zero_ - d); }
  friend constexpr Duration operator-(Instant a, Instant b) {
    return a.since_zero_ - b.since_zero_;
  }

 private:
  Duration since_zero_;
};

// NOLINTBEGIN(google-runtime-int): the language fixes the type of a literal's parameter.
constexpr Duration operator""_ns(unsigned long long n) { return Duration(static_cast<int64_t>(n)); }
constexpr Duration operator""_us(unsigned long long n) { return operator""_ns(n) * 1'000; }
constexpr Duration operator""_ms(unsigned long long n) { return operator""_us(n) * 1'000; }
constexpr Duration operator""_s(unsigned long long n) { return operator""_ms(n) * 1'000; }
// NOLINTEND(google-runtime-int)

}  // namespace timersim
