#include "backoff.h"

#include <gtest/gtest.h>

#include <variant>
#include <vector>

#include "kernel/kernel.h"

namespace timersim {
namespace {

TEST(Backoff, SlowsToOneTryAnHourOverADayOfFailures) {
  Kernel kernel;
  const Tid self = Kernel::kFirstThread;
  const SignalAction action{.handler = Handler{2}};
  ASSERT_TRUE(kernel.sigaction(self, kernel.signals().alarm, action, nullptr));
  Backoff backoff([&](unsigned seconds) { kernel.alarm(self, seconds); });

  std::vector<int64_t> tries;  // In seconds from the start.
  backoff.on_failure();
  while (std::holds_alternative<HandlerEntered>(kernel.run_until(Instant(86'400_s)))) {
    tries.push_back(kernel.now().since_zero() / 1_s);
    backoff.on_failure();
    kernel.sigreturn(self);
  }

  ASSERT_EQ(tries.size(), 34U);
  EXPECT_EQ(tries[2], 1 + 2 + 4);
  EXPECT_EQ(tries[33] - tries[32], 3600);
}

}  // namespace
}  // namespace timersim
