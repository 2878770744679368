// The C types that system calls take and give. Constants have Linux's numbers on every profile,
// and any other number may be cast in, to see it refused.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <tl/expected.hpp>
#include <vector>

#include "kernel/errors.h"
#include "proc/cpu_account.h"
#include "proc/ids.h"
#include "proc/signal.h"
#include "sim/time.h"

namespace timersim {

// A value, or an error number from errors.h.
template <typename T>
using Result = tl::expected<T, int>;
using Status = Result<void>;

inline tl::unexpected<int> fail(int error) { return tl::unexpected<int>(error); }

// Converts to a pointer argument that points at unmapped memory.
inline constexpr struct BadPointer {
} kBadPointer;

// NOLINTBEGIN(google-explicit-constructor): these stand for pointers, and convert as pointers do.

// A pointer to something that the kernel reads: a value, nullptr or kBadPointer.
template <typename T>
class In {
 public:
  In(const T& value) : value_(value) {}
  In(std::nullptr_t) : null_(true) {}
  In(BadPointer /*unused*/) {}

  bool is_null() const { return null_; }
  bool is_readable() const { return value_.has_value(); }
  bool is_bad() const { return !is_null() && !is_readable(); }
  const T& operator*() const { return *value_; }
  const T* operator->() const { return &*value_; }

 private:
  std::optional<T> value_;
  bool null_ = false;
};

// A pointer to something that the kernel may write: an optional's address, nullptr or kBadPointer.
// The optional stays as it was unless the kernel writes, and must last until the call returns.
template <typename T>
class Out {
 public:
  Out(std::optional<T>* target) : target_(target) {}
  Out(std::nullptr_t) {}
  Out(BadPointer /*unused*/) : bad_(true) {}

  bool is_null() const { return target_ == nullptr && !bad_; }

  // What is there before the call, for a pointer that the kernel reads as well.
  In<T> contents() const { return target_ != nullptr && *target_ ? In<T>(**target_) : kBadPointer; }

  Status write(const T& value) const {
    if (target_ == nullptr) return fail(kEFAULT);
    *target_ = value;
    return {};
  }
  Status write_unless_null(const T& value) const { return is_null() ? Status() : write(value); }

 private:
  std::optional<T>* target_ = nullptr;
  bool bad_ = false;
};

// NOLINTEND(google-explicit-constructor)

// Seconds and a fraction of one, as a program passes them: possibly negative or out of range.
template <int64_t PerSecond>
struct SplitTime {
  static constexpr int64_t kPerSecond = PerSecond;
  static constexpr Duration kUnit{1'000'000'000 / PerSecond};

  int64_t seconds = 0;
  int64_t fraction = 0;

  // Rounds down.
  static constexpr SplitTime from(Duration d) {
    const int64_t rest = d.ns() % (1_s).ns();
    return {d / 1_s, (rest < 0 ? rest + (1_s).ns() : rest) / kUnit.ns()};
  }

  constexpr bool is_zero() const { return seconds == 0 && fraction == 0; }
  constexpr bool is_valid() const { return seconds >= 0 && fraction >= 0 && fraction < PerSecond; }
  // As in Linux, all of the last second that a Duration can begin counts as the maximum.
  constexpr Duration duration() const {
    return seconds >= Duration::max() / 1_s ? Duration::max() : 1_s * seconds + kUnit * fraction;
  }

  friend constexpr bool operator==(SplitTime, SplitTime) = default;
};
using Timespec = SplitTime<1'000'000'000>;
using Timeval = SplitTime<1'000'000>;

// When a timer next expires, and how often after that.
struct Setting {
  Duration value;
  Duration interval;
};

template <typename Time>
struct SplitSetting {
  Time value;
  Time interval;

  static constexpr SplitSetting from(Setting s) {
    return {Time::from(s.value), Time::from(s.interval)};
  }
  constexpr bool is_valid() const { return value.is_valid() && interval.is_valid(); }

  friend constexpr bool operator==(SplitSetting, SplitSetting) = default;
};
using Itimerspec = SplitSetting<Timespec>;
using Itimerval = SplitSetting<Timeval>;

enum class ClockId : int {
  realtime = 0,
  monotonic = 1,
  process_cputime = 2,
  thread_cputime = 3,
  monotonic_raw = 4,
  realtime_coarse = 5,
  monotonic_coarse = 6,
  boottime = 7,
  realtime_alarm = 8,
  boottime_alarm = 9,
  tai = 11,
};

// A negative id packs an owner (0 for the caller), whether it is a thread, and a CpuMeasure.
constexpr ClockId encoded_cpu_clock(int owner, unsigned kind) {
  return static_cast<ClockId>(~static_cast<unsigned>(owner) << 3 | kind);
}
constexpr ClockId cpu_clock_of(Pid process) { return encoded_cpu_clock(number_of(process), 2); }
constexpr ClockId cpu_clock_of(Tid thread) { return encoded_cpu_clock(number_of(thread), 6); }

// What the clocks read at time 0. CPU clocks read 0.
inline constexpr Duration kUptimeAtStart = 100_s;
inline constexpr Duration kRealtimeAtStart = 1'700'000'000_s;

enum class Itimer : int {
  real = 0,
  virtual_time = 1,
  profiling = 2,
  second_virtual = 3,  // AIX's ITIMER_VIRT.
  time_of_day = 9,     // AIX's TIMEOFDAY: a type for gettimerid, not a timer.
  thread_real = 20,    // AIX's ITIMER_REAL_TH.
  own_alarm = 100,  // The timer of alarm(), where that is not ITIMER_REAL. No call takes this id.
};

enum class TimerId : int {};
enum class Descriptor : int {};
inline constexpr Descriptor kNewDescriptor{-1};  // For signalfd.

enum class Notify : int { signal = 0, none = 1, thread = 2, thread_id = 4 };

// struct sigevent. To the kernel, Notify::thread is Notify::signal: callbacks are the C library's.
struct SignalEvent {
  Notify notify = Notify::signal;
  Signal signal = 0;
  int64_t value = 0;
  Tid thread{};
};

enum class MaskChange : int { block = 0, unblock = 1, set = 2 };

inline constexpr int kAbsoluteTime = 1;  // TIMER_ABSTIME and TFD_TIMER_ABSTIME.
inline constexpr int kCancelOnSet = 2;
inline constexpr int kNonBlocking = 04000;
inline constexpr int kCloseOnExec = 02000000;

enum class Resource : int { cpu_seconds = 0, pending_signals = 11 };

// struct rlimit.
struct ResourceLimit {
  static constexpr uint64_t kInfinity = UINT64_MAX;

  uint64_t soft = kInfinity;
  uint64_t hard = kInfinity;

  friend constexpr bool operator==(ResourceLimit, ResourceLimit) = default;
};

enum class UsageOf : int { self = 0, children = -1, thread = 1 };

enum class PrctlOption : int { set_timer_slack = 29, get_timer_slack = 30, restore_timer_ids = 77 };

// The parts of struct timex that are to be set.
struct ClockAdjustment {
  std::optional<int64_t> tai;  // Seconds by which CLOCK_TAI is ahead of CLOCK_REALTIME.
  std::optional<int64_t> ppm;  // How much faster than CLOCK_MONOTONIC_RAW the other clocks run.

  friend constexpr bool operator==(const ClockAdjustment&, const ClockAdjustment&) = default;
};

enum class SystemLimit : int { overrun_max = 26, timer_max = 35 };

// How a process ended.
struct ExitStatus {
  Signal signal = 0;  // 0 if it exited.
  int code = 0;
};

// Linux's calls that wait with a time-out, by what signals and timer slack do to them.
enum class TimedCall : uint8_t {
  poll,
  select,  // Also pselect and ppoll, which likewise write back the time left.
  epoll,
  futex,
  futex_vector,
  semaphore,
  message_queue,
};

// The terms of a wait for something that the model may not have, such as a pipe or a futex.
struct ForeignWait {
  // When the wait goes on after a signal, instead of giving EINTR.
  enum class Restart : uint8_t { with_sa_restart, unless_handled, never, always };

  // The terms on which such a call waits, bar its own time-out and mask.
  static ForeignWait of(TimedCall call);

  std::function<bool()> is_over;  // Asked whenever the thread wakes. See Kernel::wake.
  Restart restart = Restart::with_sa_restart;
  std::optional<Duration> timeout;
  std::optional<ClockId> absolute_on;  // Makes the timeout a reading of that clock.
  std::optional<SignalSet> mask;       // In force during the wait, as with sigsuspend.
  // A restart waits for the time that was left, so that time spent stopped does not count.
  bool restarts_with_time_left = false;
  bool signal_beats_timeout = false;  // When both have come by the time the thread runs.
  bool slack_grows_with_timeout = false;
  // Gets the time left of a relative timeout, however the wait ends. It must last until then.
  std::optional<Timespec>* time_left = nullptr;
};

// The arguments of poll, ppoll, select or pselect, which wait for a descriptor to be readable.
struct PollRequest {
  enum class Call : uint8_t { poll, ppoll, select, pselect };

  Call call = Call::poll;
  std::vector<Descriptor> files;
  In<Timespec> timeout = nullptr;  // Null waits without end, as does poll with a negative one.
  In<SignalSet> mask = nullptr;
};

}  // namespace timersim
