// Timer code to be tested: after each failure it waits twice as long, up to an hour.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>

class Backoff {
 public:
  // A real program passes alarm(2), and tries again on SIGALRM.
  explicit Backoff(std::function<void(unsigned seconds)> alarm) : alarm_(std::move(alarm)) {}

  void on_failure() {
    alarm_(delay_);
    delay_ = std::min(2 * delay_, 3600U);
  }

 private:
  std::function<void(unsigned)> alarm_;
  unsigned delay_ = 1;
};
