// Signals as values: numbers, sets, the details that one carries, and what is done with it.
#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>

namespace timersim {

// Numbered as the simulated system does it; see SignalTable.
using Signal = int;

// A set of the signals 1 to 127, which is enough for every system modelled. Other numbers are
// never members, and adding them does nothing.
class SignalSet {
 public:
  using Bits = unsigned __int128;
  static constexpr Signal kHighest = 127;

  constexpr SignalSet() = default;
  constexpr SignalSet(std::initializer_list<Signal> signals) {
    for (const Signal signal : signals) add(signal);
  }
  // Signal n is bit n - 1, as in a C sigset_t.
  static constexpr SignalSet from_bits(Bits bits) {
    return from_words(static_cast<uint64_t>(bits), static_cast<uint64_t>(bits >> 64) & INT64_MAX);
  }
  static constexpr SignalSet up_to(Signal last) { return from_bits((Bits{1} << last) - 1); }

  constexpr Bits bits() const { return Bits{high_} << 64 | low_; }
  constexpr bool empty() const { return (low_ | high_) == 0; }
  constexpr bool contains(Signal signal) const {
    if (is_low(signal)) return (low_ >> (signal - 1) & 1) != 0;
    return (high_ & high_bit(signal)) != 0;
  }
  constexpr void add(Signal signal) {
    is_low(signal) ? low_ |= uint64_t{1} << (signal - 1) : high_ |= high_bit(signal);
  }
  constexpr void remove(Signal signal) {
    is_low(signal) ? low_ &= ~(uint64_t{1} << (signal - 1)) : high_ &= ~high_bit(signal);
  }

  // The set must not be empty.
  constexpr Signal lowest() const {
    if (low_ != 0) return 1 + std::countr_zero(low_);
    return 65 + std::countr_zero(high_);
  }

  // Calls `visit` with each member, lowest first.
  template <typename Visit>
  constexpr void for_each(Visit visit) const {
    for (SignalSet rest = *this; !rest.empty(); rest.remove(rest.lowest())) visit(rest.lowest());
  }

  friend constexpr bool operator==(SignalSet, SignalSet) = default;
  friend constexpr SignalSet operator|(SignalSet a, SignalSet b) {
    return from_words(a.low_ | b.low_, a.high_ | b.high_);
  }
  friend constexpr SignalSet operator&(SignalSet a, SignalSet b) {
    return from_words(a.low_ & b.low_, a.high_ & b.high_);
  }
  constexpr SignalSet operator~() const { return from_words(~low_, ~high_ & INT64_MAX); }
  friend constexpr SignalSet operator-(SignalSet a, SignalSet b) {
    return from_words(a.low_ & ~b.low_, a.high_ & ~b.high_);
  }

 private:
  static constexpr SignalSet from_words(uint64_t low, uint64_t high) {
    SignalSet set;
    set.low_ = low;
    set.high_ = high;
    return set;
  }
  static constexpr bool is_low(Signal signal) {
    return __builtin_expect(signal >= 1 && signal <= 64, 1) != 0;
  }
  static constexpr uint64_t high_bit(Signal signal) {
    return signal > 64 && signal <= kHighest ? uint64_t{1} << (signal - 65) : 0;
  }

  // Two words, since most systems need only the first, and shifting 128 bits is slow.
  uint64_t low_ = 0;
  uint64_t high_ = 0;
};

// si_code, with Linux's numbers.
enum class SignalCode : int {
  user = 0,
  queue = -1,
  timer = -2,
  thread_kill = -6,
  kernel = 128,
  no_info = 32767,  // Solaris's SI_NOINFO, with its own number.
  child_exited = 1,
  child_killed = 2,
  child_stopped = 5,
  child_continued = 6,
};

// siginfo_t.
struct SignalInfo {
  Signal signal = 0;
  SignalCode code = SignalCode::user;
  int timer = 0;      // With SignalCode::timer.
  int overrun = 0;    // With SignalCode::timer.
  int sender = 0;     // si_pid, where the sender gives one.
  int64_t value = 0;  // For news of a child, si_status: its exit code, or the signal.
};

// Any value but these two is a function of the caller's, which the kernel only hands back.
enum class Handler : uintptr_t { by_default = 0, ignore = 1 };

// struct sigaction.
struct SignalAction {
  // The flags that matter to the model, with Linux's numbers.
  static constexpr uint32_t kNoChildStop = 1;
  static constexpr uint32_t kNoChildWait = 2;
  static constexpr uint32_t kSigInfo = 4;
  static constexpr uint32_t kRestart = 0x1000'0000;
  static constexpr uint32_t kNoDefer = 0x4000'0000;
  static constexpr uint32_t kResetHandler = 0x8000'0000;

  Handler handler = Handler::by_default;
  uint32_t flags = 0;
  SignalSet mask;

  constexpr bool has(uint32_t flag) const { return (flags & flag) != 0; }
  friend constexpr bool operator==(const SignalAction&, const SignalAction&) = default;
};

}  // namespace timersim
