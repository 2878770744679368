// How large a scenario may be, and how large its run may grow. KernelConfig has the limit on steps.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "sim/time.h"

namespace timersim {

inline constexpr size_t kMaxFileBytes = size_t{64} << 20;
inline constexpr size_t kMaxTokensInLine = 100'000;
inline constexpr size_t kMaxNesting = 100;
inline constexpr size_t kMaxMistakes = 20;

inline constexpr size_t kMaxUnclaimed = 1'000'000;
inline constexpr int64_t kMaxCallsInHandlers = 1'000'000;  // Started, and not yet returned.

// The limits that a front end can change.
struct Limits {
  int64_t threads = 500'000;   // At one time. A process that has not been waited for counts as one.
  int64_t timers = 4'000'000;  // The same. A timerfd counts in each process that has it open.
  // Rounds of repeats, calls in handlers, and events, in all. It bounds a run that records each.
  int64_t repetitions = INT64_MAX;
  // The real CPU time that a run may use. It is checked only at repetitions, so it never ends a run
  // that has none, and it never changes what happens before the end.
  std::optional<Duration> cpu_time;
  // Reads the calling thread's CPU time. The front end supplies it; without it, `cpu_time` is off.
  Duration (*cpu_clock)() = nullptr;
};

}  // namespace timersim
