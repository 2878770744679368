// Follows a run that no mismatch stops, and keeps what its expectations should have said.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tools/checker/checker.h"
#include "tools/checker/update/samples.h"

namespace timersim {

// What the results of one call, or the events of one `expect`, were.
struct Findings {
  int64_t times = 0;
  Samples result;                   // For an event, its signal.
  std::map<Field, Samples> fields;  // Every field that it can have, written or not.
  Samples time;
  std::set<Expect::Kind> kinds;
  bool ever_failed = false;
  bool in_handler = false;
};

// The point just after one execution of a line.
struct Anchor {
  const Statement* statement;
  int64_t round;  // How often it had run before.
};

struct RecordedEvent {
  ThreadEvent event;
  std::string thread;  // How a line would name it.
  std::string timer;   // The same, or empty.
  // Where an `expect` could claim it: after this line, or after each `repeat` around it. The
  // innermost is last.
  std::vector<Anchor> anchors;
  // If it was claimed, how many events there had been by then. `anchors` is then that line.
  std::optional<int64_t> claimed_at;
};

class Recording : public RunListener {
 public:
  explicit Recording(const Scenario& scenario) : scenario_(scenario) {}

  void on_begin(const Names& names) override { names_ = &names; }
  void on_reached(const Statement& statement) override;
  void on_under_way(const Statement& statement, Instant time) override;
  void on_repeat_done(const Statement& statement) override;
  void on_observed(const Observation& observation, Instant time) override;
  void on_claimed(const Statement& statement, const ThreadEvent& event, int64_t serial) override;
  bool on_failure(const Failure& failure) override;

  std::map<const Call*, Findings> returns;
  std::map<const Statement*, Findings> claims;
  std::map<const Statement*, Samples> start_times;
  std::map<const Statement*, int64_t> rounds;
  std::vector<RecordedEvent> events;  // By serial.
  std::set<const Call*> abandoned;    // Calls that never gave their expected result.

  // Lines that waited for ever. Time may have run on meanwhile, so the rest is then not to be
  // trusted, and the file must be run again without them.
  std::set<const Statement*> stuck;

 private:
  static void sample(Findings& findings, const Outcome& outcome, const std::vector<Field>& fields,
                     const FieldPatterns& patterns, const OutcomeReader& reader);
  void move_past(const Statement& statement);

  const Scenario& scenario_;
  const Names* names_ = nullptr;
  std::vector<Anchor> open_repeats_;
  std::vector<Anchor> position_;
  Instant time_;                  // Of the last line to get under way.
  bool has_run_on_ = false;       // Time has passed in an endless wait.
  bool has_acted_since_ = false;  // A line other than an `expect` has started since then.
};

}  // namespace timersim
