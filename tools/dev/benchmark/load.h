// The benchmark's workload: periodic timers, ten to a process, with periods from 1 to 100 ms.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

namespace timersim {

struct Load {
  static constexpr int64_t kTimersPerProcess = 10;

  static int64_t period_us(int64_t timer) { return 1000 + timer * 7919 % 99'000; }
  int64_t expiries_of(int64_t timer) const { return seconds * 1'000'000 / period_us(timer); }
  int64_t events() const {
    int64_t sum = 0;
    for (int64_t timer = 0; timer < timers; ++timer) sum += expiries_of(timer);
    return sum;
  }

  // Every expiry is delivered to a handler, and the counts are checked at the end.
  std::string scenario() const {
    using std::to_string;
    std::string calls = "tally SIGRTMIN\nsigaction(SIGRTMIN, catch)\n";
    std::string checks = "wait until " + to_string(seconds) + "s\n";
    for (int64_t first = 0; first < timers; first += kTimersPerProcess) {
      const std::string name = "p" + to_string(first / kTimersPerProcess);
      calls.append("fork() = ").append(name).append("\n");
      int64_t deliveries = 0;
      for (int64_t timer = first; timer < std::min(first + kTimersPerProcess, timers); ++timer) {
        const std::string period = to_string(period_us(timer)) + "us";
        calls.append(name).append(": timer_create(CLOCK_MONOTONIC, {signo=SIGRTMIN}) = t\n");
        calls.append(name)
            .append(": timer_settime(t, 0, {value=")
            .append(period)
            .append(", interval=")
            .append(period)
            .append("})\n");
        deliveries += expiries_of(timer);
      }
      checks.append(name)
          .append(": count(SIGRTMIN) = ")
          .append(to_string(deliveries))
          .append(" {overruns=0}\n");
    }
    return calls + checks;
  }

  int64_t timers;
  int64_t seconds;
};

}  // namespace timersim
