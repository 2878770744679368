// The views of `trace`. Each writes as the run goes, so a long one needs no memory.
#pragma once

#include <memory>
#include <ostream>

#include "sim/trace.h"
#include "tools/runner/checker.h"
#include "tools/views/style.h"

namespace timersim {

// Follows both the script and the kernel. No mismatch stops it.
class TraceView : public RunListener, public TraceListener {
 public:
  explicit TraceView(const Scenario& scenario) : scenario_(scenario) {}

  void on_begin(const Names& names) override { names_ = &names; }
  bool on_failure(const Failure& failure) final {
    using enum Failure::Kind;
    const bool is_a_check =
        failure.kind == mismatch || failure.kind == unclaimed || failure.kind == died_in_call;
    if (!is_a_check) on_stuck(failure);
    return true;
  }

 protected:
  // A line cannot be carried out. That is part of what happens, so it is shown.
  virtual void on_stuck(const Failure& failure) = 0;

  const Scenario& scenario() const { return scenario_; }
  const Source& source() const { return *scenario_.source; }
  const SignalTable& signals() const { return scenario_.config.profile.signals(); }
  const Names& names() const { return *names_; }

 private:
  const Scenario& scenario_;
  const Names* names_ = nullptr;
};

std::unique_ptr<TraceView> make_text_trace(const Scenario& scenario, std::ostream& out,
                                           Style style);
std::unique_ptr<TraceView> make_json_trace(const Scenario& scenario, std::ostream& out);

}  // namespace timersim
