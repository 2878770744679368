// Ends a run whose loops are so costly that the kernel's limit on steps would take too long to.
#pragma once

#include <cstdint>
#include <optional>

#include "tools/checker/size_limits.h"

namespace timersim {

class StepBudget {
 public:
  explicit StepBudget(const Limits& limits) : limits_(limits) {}

  // Call for each thing that a file can do without end: a round of a repeat, a call in a handler,
  // an event.
  std::optional<Excess> spend() {
    constexpr int64_t kBetweenReadings = 128;  // Reading the clock is a system call.
    return ++spent_ > limits_.repetitions || spent_ % kBetweenReadings == 0 ? check()
                                                                            : std::nullopt;
  }
  int64_t spent() const { return spent_; }

 private:
  bool is_timed() const { return limits_.cpu_time && limits_.cpu_clock != nullptr; }
  std::optional<Excess> check() const;

  Limits limits_;
  int64_t spent_ = 0;
  Duration started_ = is_timed() ? limits_.cpu_clock() : Duration();
};

}  // namespace timersim
