// Ends a run whose loops are too costly for the limit on steps to end them soon.
#pragma once

#include <cstdint>
#include <optional>

#include "tools/checker/census.h"

namespace timersim {

class Stamina {
 public:
  explicit Stamina(const Limits& limits) : limits_(limits) {}

  // For each thing that a file can do without end: a round of a repeat, a call in a handler, an
  // event.
  std::optional<Excess> spend() {
    constexpr int64_t kBetweenReadings = 128;  // Reading the clock is a system call.
    return ++spent_ > limits_.repetitions || spent_ % kBetweenReadings == 0 ? check()
                                                                            : std::nullopt;
  }
  int64_t spent() const { return spent_; }

 private:
  static Duration cpu_time();
  std::optional<Excess> check() const;

  Limits limits_;
  int64_t spent_ = 0;
  Duration started_ = limits_.cpu_time ? cpu_time() : Duration();
};

}  // namespace timersim
