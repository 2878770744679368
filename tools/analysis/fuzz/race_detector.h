// Watches a draft run on the model, for anything that would be a race on a real kernel. If the grid
// is one for races, it refuses only what no choice of the model could account for.
#pragma once

#include <map>
#include <set>
#include <variant>

#include "tools/analysis/fuzz/grammar.h"
#include "tools/checker/checker.h"

namespace timersim {

// The calls and clauses that drafts have exercised.
struct Reach {
  std::set<std::string_view> calls;
  std::set<std::string_view> clauses;
};

class RaceDetector : public RunListener, public TraceListener {
 public:
  RaceDetector(TimeGrid grid, Reach* reach) : grid_(grid), reach_(reach) {}

  bool accepts() const { return accepts_; }

  bool on_failure(const Failure& failure) override;
  void on_observed(const Observation& observation, Instant time) override;
  void on_trace(const TraceEvent& event) override;
  void on_change(const StateChange& change) override;

 private:
  // What makes things happen on one unit of a round: computing, a timer, or a time-out.
  struct Work {
    friend bool operator==(Work, Work) = default;
  };
  using Cause = std::variant<Work, TimerRef, const Call*>;

  void on_started(const Invocation& invocation, Instant time);
  void count_cost(const Call& call, Instant time);
  void on_expired(const TraceEvent& event);
  void require(bool condition) { accepts_ = accepts_ && condition; }
  void race_unless(bool condition) { require(condition || grid_.has_races); }
  void begin_cause(Instant time);
  void note_woken(int thread);
  void claim_unit(Instant due, const Cause& cause);

  TimeGrid grid_;
  Reach* reach_;
  bool accepts_ = true;
  std::map<int64_t, Cause> units_;
  std::set<int> woken_;    // By the last cause.
  int just_woken_ = 0;     // By the last change of state.
  std::set<int> readers_;  // Threads that are waiting for a descriptor.
  Instant cause_time_;
  Instant step_time_ = Instant::never();
  Instant slow_at_ = Instant::never();  // fork, exec, computing and dying each end a round.
  std::set<TimerRef> cpu_timers_;
  bool has_cpu_limit_ = false;
  bool has_slack_ = false;
  int calls_so_far_ = 0;
  int calls_in_round_ = 0;
  Instant last_call_time_;
};

}  // namespace timersim
