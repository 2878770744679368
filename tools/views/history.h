// Keeps the last few kernel events of a run, to show what led to its failure.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "sim/trace.h"
#include "tools/checker/checker.h"

namespace timersim {

class History : public RunListener, public TraceListener {
 public:
  explicit History(const Scenario& scenario) : profile_(scenario.config.profile) {}

  void on_begin(const Names& names) override { names_ = &names; }
  void on_trace(const TraceEvent& event) override;
  void on_end() override;

  // One for each event, once the run has ended.
  const std::vector<std::string>& lines() const { return lines_; }

 private:
  const Profile& profile_;
  const Names* names_ = nullptr;
  std::deque<TraceEvent> events_;
  std::vector<std::string> lines_;
};

}  // namespace timersim
