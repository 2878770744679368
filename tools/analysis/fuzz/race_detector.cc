#include "tools/analysis/fuzz/race_detector.h"

namespace timersim {
namespace {

// How long a call waits if nothing cuts it short, or 0.
Duration time_out_of(const Call& call) {
  if (call.spec->kind != CallKind::waits || call.arguments.empty()) return {};
  if (const auto* time = std::get_if<TimeArgument>(&call.arguments.back())) {
    return Timespec{time->seconds, time->fraction}.duration();
  }
  const auto* const count = std::get_if<Operand>(&call.arguments.back());
  switch (call.spec->parameters[call.arguments.size() - 1].type) {
    case Type::duration: return 1_ns * count->number;
    case Type::microseconds: return 1_us * count->number;
    default: return {};
  }
}

}  // namespace

bool RaceDetector::on_failure(const Failure& failure) {
  using enum Failure::Kind;
  // A bare call that fails is as good a test as any.
  const bool is_late = failure.kind == mismatch && failure.expected.starts_with('@');
  require(!is_late && (failure.kind == mismatch || failure.kind == unclaimed));
  return race_free_;
}

void RaceDetector::on_observed(const Observation& observation, Instant time) {
  require(time.since_zero() <= grid_.length());
  if (const auto* started = std::get_if<CallStarted>(&observation)) {
    on_started(started->invocation, time);
  } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    // A kernel may be a tick late in noticing that the clock was stepped past a deadline.
    require(time != step_time_ || returned->invocation.call->spec->id != CallId::clock_nanosleep);
    if (time != cause_time_) begin_cause(time);  // A time-out.
  }
}

void RaceDetector::on_started(const Invocation& invocation, Instant time) {
  const Call* const call = invocation.call;
  const CallId id = call->spec->id;
  if (reach_ != nullptr) reach_->calls.insert(call->spec->name);
  const Duration time_out = time_out_of(*call);
  if (!time_out.is_zero()) {
    claim_unit(time + time_out, id == CallId::compute ? Cause(Work{}) : Cause(call));
  }
  if (!invocation.scripted) return;

  require(time != slow_at_);
  if (id == CallId::exec || id == CallId::fork || id == CallId::compute) slow_at_ = time;
  // They take CPU time that the model does not charge.
  if (id == CallId::exec || id == CallId::fork) require(cpu_timers_.empty());
  begin_cause(time);
}

void RaceDetector::on_trace(const TraceEvent& event) {
  if (event.clause && reach_ != nullptr) reach_->clauses.insert(event.clause->id);
  switch (event.fact) {
    case Fact::armed: {
      // Only CPU timers are given values that are not whole units.
      const bool on_cpu = event.value != event.value.rounded_down(grid_.unit);
      if (on_cpu) cpu_timers_.insert(event.timer);
      if (!on_cpu) claim_unit(event.time + event.value, event.timer);
      break;
    }
    case Fact::expired: on_expired(event); break;
    case Fact::clock_set: step_time_ = event.time; break;
    case Fact::killed:
    case Fact::exited: slow_at_ = event.time; break;
    case Fact::queued:
      // Which of two threads runs first is up to the scheduler.
      if (event.thread != 0) woken_.insert(event.thread);
      require(woken_.size() <= 1);
      break;
    default: break;
  }
}

// A thread that blocks a signal which it was told of wakes another for it, and the two then race.
void RaceDetector::on_change(const StateChange& change) {
  if (change.change == Change::blocks) require(just_woken_ == 0 || just_woken_ == change.thread);
  just_woken_ = change.change == Change::runs ? change.thread : 0;
}

void RaceDetector::on_expired(const TraceEvent& event) {
  const bool on_cpu = cpu_timers_.contains(event.timer);
  claim_unit(event.time, on_cpu ? Cause(Work{}) : Cause(event.timer));
  if (event.time != cause_time_) begin_cause(event.time);
}

void RaceDetector::begin_cause(Instant time) {
  cause_time_ = time;
  woken_.clear();
}

// Skipped expiries keep their unit, so no two causes may ever share one. Only an alarm, which is
// due long after the end, falls on the start of a round.
void RaceDetector::claim_unit(Instant due, const Cause& cause) {
  const int64_t unit = due.since_zero() / grid_.unit % TimeGrid::kUnitsPerRound;
  require(unit == 0 && !std::holds_alternative<Work>(cause)
              ? due.since_zero() > grid_.length() + grid_.round()
              : units_.emplace(unit, cause).first->second == cause);
}

}  // namespace timersim
