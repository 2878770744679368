#include "tools/machines/host/latency_filter.h"

#include <algorithm>

namespace timersim {

LatencyFilter::LatencyFilter(const Scenario& scenario, RunListener& next)
    : scenario_(scenario), next_(next), model_(predict(scenario)) {
  model_.amounts.erase(0);  // Zero and non-zero never match.
}

void LatencyFilter::on_begin(const Names& names) {
  names_ = &names;
  next_.on_begin(names);
}

void LatencyFilter::on_under_way(const Statement& statement, Instant time) {
  next_.on_under_way(statement, filter(time, statement.time));
}

void LatencyFilter::on_observed(const Observation& observation, Instant time) {
  if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    next_.on_observed(filter(*returned), filter(time, returned->invocation.call->return_time));
  } else if (const auto* seen = std::get_if<ThreadEvent>(&observation)) {
    ThreadEvent event = *seen;
    event.time = filter(event.time);
    next_.on_observed(event, event.time);
  } else {
    next_.on_observed(observation, filter(time));
  }
}

void LatencyFilter::on_claimed(const Statement& statement, const ThreadEvent& event,
                               int64_t serial) {
  ThreadEvent filtered = event;
  filtered.time = filter(event.time, statement.time);
  next_.on_claimed(statement, filtered, serial);
}

Instant LatencyFilter::filter(Instant time, const Pattern& expected) const {
  const OutcomeReader reader(scenario_, *names_, {});
  if (expected.is_written() && reader.matches_time(expected, time)) return time;
  const auto later = model_.times.upper_bound(time);
  const bool is_near =
      later != model_.times.begin() && time - *std::prev(later) <= scenario_.tolerance;
  return is_near ? *std::prev(later) : Instant(time.since_zero().rounded_down(1_ms));
}

Number LatencyFilter::filter(Number amount) const {
  const auto distance = [&](Number other) {
    return other > amount ? other - amount : amount - other;
  };
  const auto nearest = std::ranges::min_element(model_.amounts, {}, distance);
  const bool is_near =
      nearest != model_.amounts.end() && distance(*nearest) <= scenario_.tolerance.ns();
  if (is_near && amount != 0) return *nearest;
  const Number unit = (1_ms).ns();
  return amount < unit ? amount : (amount + unit / 2) / unit * unit;
}

CallReturned LatencyFilter::filter(CallReturned returned) const {
  const Call& call = *returned.invocation.call;
  const OutcomeReader reader(scenario_, *names_, returned.invocation.process);
  Outcome& outcome = returned.outcome;
  if (depends_on_latency(*call.spec) &&
      !(call.result.is_written() && reader.matches_result(call, outcome))) {
    outcome.result = filter(outcome.result);
  }
  for (FieldValue& one : outcome.fields) {
    const auto expected = std::ranges::find(call.fields.fields, one.field, &FieldPattern::field);
    const bool holds = expected != call.fields.fields.end() && reader.matches(*expected, outcome);
    if (depends_on_latency(one.field) && !holds) one.value = filter(one.value);
  }
  return returned;
}

}  // namespace timersim
