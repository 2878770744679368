#include "tools/checker/update/recording.h"

#include <algorithm>

#include "tools/checker/judge.h"
#include "tools/language/format.h"

namespace timersim {
namespace {

void sample_time(Samples& samples, const Pattern& pattern, Instant time,
                 const OutcomeReader& reader) {
  samples.add(time.since_zero().ns(), format_time(time), reader.matches_time(pattern, time));
}

bool has_order(Type type) {
  return type != Type::signal_set && type != Type::signal_code && type != Type::timer &&
         type != Type::descriptor_list;
}

}  // namespace

void Recording::on_reached(const Statement& statement) {
  if (std::holds_alternative<Repeat>(statement.action)) {
    open_repeats_.push_back({&statement, rounds[&statement]});
  }
}

void Recording::on_under_way(const Statement& statement, Instant time) {
  time_ = time;
  has_acted_since_ =
      has_acted_since_ || (has_run_on_ && !std::holds_alternative<Expect>(statement.action));
  move_past(statement);
  if (std::holds_alternative<Call>(statement.action) && statement.time.is_written()) {
    sample_time(start_times[&statement], statement.time, time, {scenario_, *names_, {}});
  }
}

void Recording::on_repeat_done(const Statement& statement) {
  open_repeats_.pop_back();
  ++rounds[&statement];
}

void Recording::move_past(const Statement& statement) {
  position_ = open_repeats_;
  position_.push_back({&statement, rounds[&statement]++});
}

void Recording::on_observed(const Observation& observation, Instant time) {
  if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
    const bool from_timer = event->info.code == SignalCode::timer;
    const auto timer = names_->current_name(Type::timer, event->process, event->info.timer);
    events.push_back({*event, names_->current_name(event->thread).value_or("any"),
                      from_timer ? timer.value_or("") : "", position_});
  } else if (const auto* gone = std::get_if<CallAbandoned>(&observation)) {
    // A jump is easy to overlook, so its call is marked even if it expected nothing.
    const Call& call = *gone->invocation.call;
    if (gone->by_jump ? !allows_never(call) : expects_a_return(call)) abandoned.insert(&call);
  } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    const Call& call = *returned->invocation.call;
    const Outcome& outcome = returned->outcome;
    const OutcomeReader reader(scenario_, *names_, returned->invocation.process);
    Findings& findings = returns[&call];
    const bool matched = reader.matches_result(call, outcome);
    if (outcome.error != 0 || call.binds || !has_order(call.spec->result)) {
      findings.result.add_word(reader.result_text(call, outcome), matched);
    } else {
      findings.result.add(outcome.result, reader.result_text(call, outcome), matched);
    }
    findings.in_handler = !returned->invocation.scripted;
    findings.ever_failed = findings.ever_failed || outcome.error != 0;
    sample(findings, outcome, call.spec->fields, call.fields, reader);
    sample_time(findings.time, call.return_time, time, reader);
  }
}

void Recording::on_claimed(const Statement& statement, const ThreadEvent& event, int64_t serial) {
  const auto& expect = std::get<Expect>(statement.action);
  const OutcomeReader reader(scenario_, *names_, event.process);
  Findings& findings = claims[&statement];
  const Signal signal = event.info.signal;
  findings.kinds.insert(event.kind);
  findings.result.add(signal, scenario_.config.profile.signals().name_of(signal),
                      event.kind == expect.kind && reader.matches(expect.signal, signal));
  const bool has_fields = event.kind != Expect::Kind::killed;
  sample(findings, has_fields ? Outcome::of_signal(event.info) : Outcome{}, signal_fields(),
         expect.fields, reader);
  sample_time(findings.time, statement.time, event.time, reader);

  RecordedEvent& claimed = events[serial];
  claimed.claimed_at = std::ssize(events);
  claimed.anchors = open_repeats_;
  claimed.anchors.push_back({&statement, rounds[&statement]});
}

bool Recording::on_failure(const Failure& failure) {
  using enum Failure::Kind;
  if (has_acted_since_) return false;
  if (failure.kind == mismatch || failure.kind == unclaimed || failure.kind == died_in_call)
    return true;
  const bool is_mendable = failure.kind == no_event || failure.kind == no_return ||
                           (failure.kind == limit_reached && failure.statement != nullptr);
  if (!is_mendable || (has_run_on_ && failure.kind != no_event)) return false;
  stuck.insert(failure.statement);
  // If the wait took no time, it has changed nothing. If it did, the expects that follow it at
  // once would still have waited through the same events.
  has_run_on_ = has_run_on_ || failure.time != time_;
  return !has_run_on_ || failure.kind == no_event;
}

void Recording::sample(Findings& findings, const Outcome& outcome, const std::vector<Field>& fields,
                       const FieldPatterns& patterns, const OutcomeReader& reader) {
  ++findings.times;
  for (const Field field : fields) {
    const auto pattern = std::ranges::find(patterns.fields, field, &FieldPattern::field);
    const bool matched = pattern == patterns.fields.end() || reader.matches(*pattern, outcome);
    Samples& samples = findings.fields[field];
    if (const std::optional<Number> value = outcome.find(field); !value) {
      samples.add_absence(matched);
    } else if (has_order(type_of(field))) {
      samples.add(*value, reader.value_text({field, *value}, outcome), matched);
    } else {
      samples.add_word(reader.value_text({field, *value}, outcome), matched);
    }
  }
}

}  // namespace timersim
