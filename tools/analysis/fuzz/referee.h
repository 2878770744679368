// Follows a draft on the model, and looks for whatever a real kernel would settle by a race.
#pragma once

#include <map>
#include <set>
#include <variant>

#include "tools/analysis/fuzz/grammar.h"
#include "tools/checker/checker.h"

namespace timersim {

// What drafts have made the model do.
struct Reach {
  std::set<std::string_view> calls;
  std::set<std::string_view> clauses;
};

class Referee : public RunListener, public TraceListener {
 public:
  Referee(Rhythm rhythm, Reach* reach) : rhythm_(rhythm), reach_(reach) {}

  bool is_fair() const { return fair_; }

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
  void on_expired(const TraceEvent& event);
  void require(bool condition) { fair_ = fair_ && condition; }
  void begin_cause(Instant time);
  void claim_unit(Instant due, const Cause& cause);

  Rhythm rhythm_;
  Reach* reach_;
  bool fair_ = true;
  std::map<int64_t, Cause> units_;
  std::set<int> woken_;  // By the last cause.
  int just_woken_ = 0;   // By the last change of state.
  Instant cause_time_;
  Instant step_time_ = Instant::never();
  Instant slow_at_ = Instant::never();  // fork, exec, computing and dying each end a round.
  std::set<TimerRef> cpu_timers_;
};

}  // namespace timersim
