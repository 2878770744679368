// Watches a run for the places at which it depends on something that POSIX leaves open.
#pragma once

#include <map>
#include <set>
#include <utility>
#include <vector>

#include "sim/trace.h"
#include "tools/analysis/open_points.h"
#include "tools/checker/checker.h"

namespace timersim {

class PortabilityWatch : public RunListener, public TraceListener {
 public:
  struct Finding {
    OpenPoint point;
    Span where;
    const Call* call = nullptr;  // If it is met in one.
  };

  explicit PortabilityWatch(const Scenario& scenario) : scenario_(scenario) {}

  // In the order they were met, and each point once for a line.
  const std::vector<Finding>& findings() const { return findings_; }

  void on_begin(const Names& names) override { names_ = &names; }
  void on_reached(const Statement& statement) override { line_ = statement.span; }
  void on_observed(const Observation& observation, Instant time) override;
  void on_trace(const TraceEvent& event) override;
  void on_change(const StateChange& change) override;

 private:
  struct TimerHistory {
    bool signals = true;  // As opposed to SIGEV_NONE and SIGEV_THREAD.
    bool delivered = false;
    bool overran = false;    // At its latest delivery.
    bool set_since = false;  // After that.
  };
  struct ProcessHistory {
    std::map<int, TimerHistory> timers;  // Those that exist.
    bool used_itimer = false;
    bool used_alarm_or_sleep = false;
    std::map<Tid, Instant> sleepers;  // In sleep(), and until when.
    Instant real_due;                 // Of ITIMER_REAL, if that is still to come.
    bool real_expired = false;        // A periodic ITIMER_REAL has its signal pending.
    bool real_is_periodic = false;
    SignalSet pending;
    SignalSet caught;
    SignalSet ignored;
    SignalSet blocked;        // By its first thread, to which a process's signal is offered.
    SignalSet set_by_signal;  // The call of that name.
    SignalSet has_run;        // Since then.
    TraceEvent last_queued{};
    TraceEvent last_taken{};
    SignalSet passed_over;  // Pending when the last was taken.
  };

  void on_call(const Invocation& invocation);
  void on_itimer_call(const Call& call, ProcessHistory& process);
  void on_timer_call(const Invocation& invocation, ProcessHistory& process);
  void on_clock_call(const Call& call);
  void on_nonstandard_call(const Call& call);
  void on_return(const CallReturned& returned);
  void on_timer_event(const TraceEvent& event, ProcessHistory& process);
  void on_queued(const TraceEvent& event, ProcessHistory& process);
  void on_dropped(const TraceEvent& event, ProcessHistory& process);
  void on_taken(const TraceEvent& event, ProcessHistory& process);

  int64_t number(const Operand& operand) const;
  void note_if(bool met, OpenPoint point);

  const Scenario& scenario_;
  const Names* names_ = nullptr;
  Span line_;
  const Call* call_ = nullptr;  // The one that is causing events, if any.
  Instant call_time_;
  std::map<Pid, ProcessHistory> processes_;
  std::set<Tid> callback_threads_;
  std::set<TimerRef> moved_by_a_step_;  // Or not: POSIX does not say.
  std::vector<Finding> findings_;
  std::set<std::pair<OpenPoint, uint32_t>> seen_;
};

}  // namespace timersim
