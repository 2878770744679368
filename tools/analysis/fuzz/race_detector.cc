#include "tools/analysis/fuzz/race_detector.h"

#include <utility>

namespace timersim {
namespace {

// How long a call waits if nothing cuts it short, or 0.
Duration time_out_of(const Call& call) {
  if (call.spec->kind != CallKind::waits || call.arguments.empty()) return {};
  for (const Argument& argument : call.arguments) {
    const auto* const time = std::get_if<TimeArgument>(&argument);
    if (time == nullptr) continue;
    return call.spec->id == CallId::select ? Timeval{time->seconds, time->fraction}.duration()
                                           : Timespec{time->seconds, time->fraction}.duration();
  }
  if (call.arguments.size() > call.spec->parameters.size()) return {};  // A poll without end.
  const auto* const count = std::get_if<Operand>(&call.arguments.back());
  switch (call.spec->parameters[call.arguments.size() - 1].type) {
    case Type::duration: return 1_ns * count->number;
    case Type::microseconds: return 1_us * count->number;
    default: return {};
  }
}

bool waits_for_descriptor(CallId id) {
  using enum CallId;
  return id == read || id == poll || id == ppoll || id == select || id == pselect;
}

// Whether it is this call, with this constant as its first argument.
bool is_call_with(const Call& call, CallId id, auto constant) {
  return call.spec->id == id &&
         std::get<Operand>(call.arguments[0]).number == static_cast<int>(constant);
}

}  // namespace

bool RaceDetector::on_failure(const Failure& failure) {
  using enum Failure::Kind;
  // A bare call that fails is as good a test as any.
  const bool is_late = failure.kind == mismatch && failure.expected.starts_with('@');
  require(!is_late && (failure.kind == mismatch || failure.kind == unclaimed));
  return accepts_;
}

void RaceDetector::on_observed(const Observation& observation, Instant time) {
  require(time.since_zero() <= grid_.length());
  if (const auto* started = std::get_if<CallStarted>(&observation)) {
    on_started(started->invocation, time);
  } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    // A kernel may be a tick late in noticing that the clock was stepped past a deadline.
    const CallId id = returned->invocation.call->spec->id;
    race_unless(time != step_time_ ||
                (id != CallId::clock_nanosleep && id != CallId::pthread_cond_timedwait));
    if (returned->invocation.scripted) readers_.erase(number_of(returned->invocation.thread));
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

  race_unless(time != slow_at_);
  if (id == CallId::exec || id == CallId::fork || id == CallId::compute) slow_at_ = time;
  if (waits_for_descriptor(id)) readers_.insert(number_of(invocation.thread));
  has_cpu_limit_ = has_cpu_limit_ || is_call_with(*call, CallId::setrlimit, Resource::cpu_seconds);
  // They take CPU time that the model does not charge.
  if (id == CallId::exec || id == CallId::fork) require(cpu_timers_.empty() && !has_cpu_limit_);
  count_cost(*call, time);
  begin_cause(time);
}

// Real calls take a little time, which must not add up to the tolerance.
void RaceDetector::count_cost(const Call& call, Instant time) {
  constexpr int kMostCallsBeforeUsage = 12;
  constexpr int kMostSlowCalls = 2;
  const CallId id = call.spec->id;
  calls_so_far_ += id == CallId::fork || id == CallId::exec || id == CallId::pthread_create
                       ? kMostCallsBeforeUsage
                       : 1;
  if (id == CallId::getrusage) require(calls_so_far_ <= kMostCallsBeforeUsage);

  // A thread with slack has no real-time priority, so the controller is slow to see it asleep.
  has_slack_ = has_slack_ || is_call_with(call, CallId::prctl, PrctlOption::set_timer_slack);
  calls_in_round_ = time == std::exchange(last_call_time_, time) ? calls_in_round_ + 1 : 1;
  if (has_slack_) require(calls_in_round_ <= kMostSlowCalls);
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
    case Fact::cpu_limit_reached:
      claim_unit(event.time, Work{});
      if (event.time != cause_time_) begin_cause(event.time);
      break;
    case Fact::tai_offset_set:
    case Fact::clock_set: step_time_ = event.time; break;
    case Fact::killed:
    case Fact::exited: slow_at_ = event.time; break;
    case Fact::queued:
      if (event.thread != 0) note_woken(event.thread);
      break;
    default: break;
  }
}

// A thread that blocks a signal which it was told of wakes another for it, and the two then race.
void RaceDetector::on_change(const StateChange& change) {
  if (change.change == Change::blocks)
    race_unless(just_woken_ == 0 || just_woken_ == change.thread);
  just_woken_ = change.change == Change::runs ? change.thread : 0;
  if (change.change == Change::runs && readers_.contains(change.thread)) note_woken(change.thread);
}

// Which of two threads runs first is up to the scheduler.
void RaceDetector::note_woken(int thread) {
  woken_.insert(thread);
  race_unless(woken_.size() <= 1);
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
  race_unless(unit == 0 && !std::holds_alternative<Work>(cause)
                  ? due.since_zero() > grid_.length() + grid_.round()
                  : units_.emplace(unit, cause).first->second == cause);
}

}  // namespace timersim
