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
inline constexpr int64_t kMaxCallsInHandlers = 1'000'000;  // That have not returned.

// Those that the command line can change.
struct Limits {
  int64_t threads = 500'000;   // At one time. A process that has not been waited for counts as one.
  int64_t timers = 4'000'000;  // The same. A timerfd counts in each process that has it open.
  // Rounds of repeats, calls in handlers, and events: for a run that keeps something of each.
  int64_t repetitions = INT64_MAX;
  // Of the thread that runs the scenario. Only repetitions look at it, so it never ends a run that
  // has none, and it never changes what happens before the end.
  std::optional<Duration> cpu_time;
};

}  // namespace timersim
