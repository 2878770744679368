// Writes down the outcome of a run in words that are the same on the model and on a real kernel:
// what each call returned and which signals each thread took, without times or ids.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tools/checker/checker.h"

namespace timersim {

// The time that a generated scenario's last line waits until. Nothing later counts.
Instant horizon_of(const Scenario& scenario);

class Sightings : public RunListener {
 public:
  explicit Sightings(const Scenario& scenario) : scenario_(scenario) {}

  // A line for each call and thread, in an order that does not depend on the run.
  std::string text() const;
  // False once it has seen something that the run with this text did not.
  bool could_become(const std::string& other) const;

  void on_begin(const Names& names) override;
  void on_observed(const Observation& observation, Instant time) override;
  bool on_failure(const Failure& failure) override;

 private:
  void add(Tid thread, Pid process, const std::string& place, std::string result,
           const Outcome& outcome);

  const Scenario& scenario_;
  const Instant horizon_ = horizon_of(scenario_);
  const Names* names_ = nullptr;
  std::map<Tid, std::string> threads_;  // Those that a line has made.
  int threads_made_ = 0;
  std::map<std::string, std::vector<std::string>> seen_;
};

}  // namespace timersim
