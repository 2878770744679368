// The trace of a scenario's run: it follows the script and the kernel, and tells a TraceWriter.
//
//   TraceView view(scenario, {.format = "svg"}, out);
//   simulate(scenario, view, &view);
#pragma once

#include <functional>
#include <memory>
#include <ostream>
#include <utility>

#include "sim/trace.h"
#include "tools/analysis/assumptions.h"
#include "tools/checker/checker.h"
#include "tools/views/story/ending.h"
#include "tools/views/trace_writer.h"

namespace timersim {

// No mismatch stops it.
class TraceView : public RunListener, public TraceListener {
 public:
  using MakeWriter = std::function<std::unique_ptr<TraceWriter>(const TraceSubject&)>;

  // A real kernel has no stream of events, so there the runner's observations stand in for it.
  TraceView(const Scenario& scenario, const MakeWriter& make_writer, bool is_simulated = true);
  // The format must be one of trace_formats().
  TraceView(const Scenario& scenario, const TraceOptions& options, std::ostream& out,
            bool is_simulated = true);

  // Has each told at its step. They must be those of this scenario on its profile.
  void show(Assumptions assumptions) { assumptions_ = std::move(assumptions); }
  void flush() { writer_->flush(); }

  void on_trace(const TraceEvent& event) override;
  void on_change(const StateChange& change) override {
    if (!is_over_) writer_->on_change(change);
  }

  void on_begin(const Names& names) override { labels_.bind(names); }
  void on_reached(const Statement& statement) override;
  void on_under_way(const Statement& statement, Instant time) override;
  void on_observed(const Observation& observation, Instant time) override;
  bool on_failure(const Failure& failure) override;
  void on_script_done(Machine& machine) override;
  void on_end() override;

 private:
  void observe(const ThreadEvent& event);
  void tell_assumptions(size_t happening);
  void tell_assumption(std::string text, std::vector<std::string> notes = {});
  TracedCall traced(const Invocation& invocation) const;
  size_t line_of(Span span) const { return scenario_.source->position_of(span).line; }

  const Scenario& scenario_;
  ScenarioLabels labels_;
  bool is_simulated_;
  std::unique_ptr<TraceWriter> writer_;
  Assumptions assumptions_;
  size_t happenings_ = 0;
  Ending ending_;
  bool is_over_ = false;
  Instant now_;
  Instant wait_ends_;  // No one reports the time that passes in a last `wait`.
};

std::unique_ptr<TraceView> make_text_trace(const Scenario& scenario, std::ostream& out,
                                           Style style);
std::unique_ptr<TraceView> make_json_trace(const Scenario& scenario, std::ostream& out);

}  // namespace timersim
