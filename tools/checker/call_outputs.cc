#include "tools/checker/call_outputs.h"

namespace timersim {
namespace {

// Not SplitTime::duration(), which saturates.
template <typename Time>
Number nanoseconds(Time time) {
  return Number{time.seconds} * (1_s).ns() + Number{time.fraction} * Time::kUnit.ns();
}

template <typename Time>
void add_setting(Outcome& outcome, const std::optional<SplitSetting<Time>>& setting) {
  if (!setting) return;
  outcome.add(Field::value, nanoseconds(setting->value));
  outcome.add(Field::interval, nanoseconds(setting->interval));
}

// sigpending and read show their output as their result.
void add_only_output(Outcome& outcome, const CallSpec& call, Number value) {
  if (call.id == CallId::sigpending || call.id == CallId::read) {
    outcome.result = value;
  } else {
    outcome.add(call.fields.front(), value);
  }
}

Number result_as_written(const CallSpec& call, Number result) {
  if (call.result == Type::seconds) return result * (1_s).ns();
  if (call.result == Type::microseconds) return result * (1_us).ns();
  return call.id == CallId::waitpid ? 0 : result;  // A child's id differs between machines.
}

}  // namespace

Outcome outcome_of(const Call& call, const Result<int64_t>& result, const CallOutputs& outputs) {
  const CallSpec& spec = *call.spec;
  Outcome outcome = outputs.info ? Outcome::of_signal(*outputs.info) : Outcome{};
  outcome.error = result ? 0 : result.error();
  if (!outputs.info) outcome.result = result_as_written(spec, result.value_or(0));
  outcome.watched = call.watched();
  outcome.clock_start = outputs.clock_start;

  if (outputs.ready) outcome.add(Field::ready, *outputs.ready);
  add_setting(outcome, outputs.itimerval);
  add_setting(outcome, outputs.itimerspec);
  for (size_t i = 0; i < outputs.times.size(); ++i) {
    if (const auto& time = outputs.times[i]) outcome.add(spec.fields[i], nanoseconds(*time));
  }
  if (outputs.signals) add_only_output(outcome, spec, static_cast<Number>(outputs.signals->bits()));
  if (outputs.count) add_only_output(outcome, spec, *outputs.count);
  if (const auto& limit = outputs.limit) {
    outcome.add(Field::cur, limit->soft);
    outcome.add(Field::max, limit->hard);
  }
  if (const auto& usage = outputs.usage) {
    outcome.add(Field::utime, usage->user.ns());
    outcome.add(Field::stime, usage->system.ns());
  }
  if (const auto& status = outputs.status) {
    const bool killed = status->signal != 0;
    outcome.add(killed ? Field::signal : Field::exit, killed ? status->signal : status->code);
  }
  if (result && spec.creates() && spec.result != Type::thread) {
    outcome.add(Field::id, outputs.created_id(*result));
  }
  return outcome;
}

}  // namespace timersim
