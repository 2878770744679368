// How large a scenario may be, and how large its run may grow. KernelConfig has the limit on steps.
#pragma once

#include <cstddef>
#include <cstdint>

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
};

}  // namespace timersim
