// A session is only its text. Runs are deterministic, so its state is found by running that again.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "tools/checker/checker.h"
#include "tools/language/parser.h"
#include "tools/views/story/state_tables.h"
#include "tools/views/trace_view.h"

namespace timersim {

struct ReplayOptions {
  int64_t max_steps = 0;
  bool explain = false;
  Style style;
  size_t width = 0;  // Of the terminal, if there is one.
  std::function<bool()> is_interrupted = [] { return false; };
  bool tabulate = false;  // Follow the kernel's state for tables(), and tell no news.
};

// Thrown once `is_interrupted` says so.
struct Interrupted {};

// Runs a text to the end of its last line, where calls may still be under way. Unlike `run`, it
// lets a bare call fail and an event go unclaimed.
class Replay : RunListener, TraceListener {
 public:
  // The lines before the byte `news_from` have been shown already, so their output is left out.
  Replay(const Source& source, size_t news_from, ReplayOptions options);

  // The given text, with one line added at its end.
  const Source& source() const { return source_; }
  // If there are any, nothing was run and the rest does not apply.
  const Mistakes& mistakes() const { return mistakes_; }
  const Scenario& scenario() const { return scenario_; }

  std::string news() const { return news_.str(); }
  // New ones, and the first of each expectation. They do not stop the run.
  const std::vector<Failure>& mismatches() const { return mismatches_; }
  // What stopped the run, if a line could not be carried out.
  const std::optional<Failure>& obstacle() const { return obstacle_; }
  // The last line that was reached, or the outermost block around it.
  Span last_reached() const { return last_reached_; }
  // When the event of the last new `expect` happened.
  std::optional<Instant> last_claimed() const { return last_claimed_; }

  // The state at the end, if there was no obstacle.
  Instant now() const { return machine_->now(); }
  Snapshot snapshot() const { return *machine_->snapshot(); }
  const Names& names() const { return *names_; }
  StateTables tables() && { return std::move(tables_).value(); }
  const std::map<Tid, const Call*>& calls_under_way() const { return calls_under_way_; }

  // These two run on from the end, so they spoil the state. Each gives nothing if what it looks
  // for does not come within the limit on steps.
  // The `count`th instant at which anything happens, or the last if there are fewer.
  std::optional<Instant> run_to_event(int64_t count) &&;
  // When the last of the calls under way that ever return does.
  std::optional<Instant> run_to_last_return() &&;

 private:
  void on_begin(const Names& names) override;
  void on_reached(const Statement& statement) override;
  void on_under_way(const Statement& statement, Instant time) override;
  void on_observed(const Observation& observation, Instant time) override;
  void on_claimed(const Statement& statement, const ThreadEvent& event, int64_t serial) override;
  bool on_failure(const Failure& failure) override;
  void on_trace(const TraceEvent& event) override;
  void on_change(const StateChange& change) override;

  void open_view();
  bool is_telling() const;
  void follow_calls(const Observation& observation);
  void note_event(Instant time);
  Observation run_on(Instant limit);

  Source source_;
  size_t news_from_;
  ReplayOptions options_;
  Mistakes mistakes_;
  Scenario scenario_;

  std::ostringstream news_;
  std::optional<TraceView> view_;  // Until the end.
  Story* story_ = nullptr;         // The view's writer, when tabulating.
  std::optional<StateTables> tables_;
  bool is_new_ = false;  // The run has reached `news_from_`.
  std::vector<Failure> mismatches_;
  std::optional<Failure> obstacle_;
  Span last_reached_;
  std::optional<Instant> last_claimed_;
  const Call* last_returned_ = nullptr;

  const Names* live_names_ = nullptr;
  std::optional<Names> names_;  // Kept at the end.
  std::map<Tid, const Call*> calls_under_way_;
  std::vector<Instant> event_times_;  // The end, and each instant after it that has an event.
  std::unique_ptr<Machine> machine_;
};

}  // namespace timersim
