// Takes a real kernel's latency out of what a listener is told, for writing expectations down.
//
// A signal at 100.08ms is worth expecting at 100ms: the exact figure would fail as early on the
// next run. So each time, and each time left, becomes the model's own where that is within the
// tolerance, and else whole milliseconds. A figure that meets what the file already expects is
// passed on as is.
#pragma once

#include "tools/checker/checker.h"
#include "tools/machines/host/prediction.h"

namespace timersim {

class LatencyFilter : public RunListener {
 public:
  LatencyFilter(const Scenario& scenario, RunListener& next);

  void on_begin(const Names& names) override;
  void on_reached(const Statement& statement) override { next_.on_reached(statement); }
  void on_under_way(const Statement& statement, Instant time) override;
  void on_repeat_done(const Statement& statement) override { next_.on_repeat_done(statement); }
  void on_observed(const Observation& observation, Instant time) override;
  void on_claimed(const Statement& statement, const ThreadEvent& event, int64_t serial) override;
  bool on_failure(const Failure& failure) override { return next_.on_failure(failure); }
  void on_end() override { next_.on_end(); }

 private:
  Instant filter(Instant time, const Pattern& expected = {}) const;
  Number filter(Number amount) const;
  CallReturned filter(CallReturned returned) const;

  const Scenario& scenario_;
  RunListener& next_;
  const Names* names_ = nullptr;
  Prediction model_;
};

}  // namespace timersim
