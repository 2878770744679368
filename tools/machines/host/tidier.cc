#include "tools/machines/host/tidier.h"

#include <algorithm>

#include "tools/machines/host/host.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

bool is_inexact(Field field) {
  return field == Field::value || field == Field::rem || field == Field::time;
}

bool has_inexact_result(const CallReturned& returned) {
  return returned.invocation.call->spec->result == Type::microseconds;
}

struct Collector : RunListener, Tidier::Figures {
  bool on_failure(const Failure& /*failure*/) override { return true; }
  void on_observed(const Observation& observation, Instant time) override {
    times.insert(time);
    const auto* const returned = std::get_if<CallReturned>(&observation);
    if (returned == nullptr) return;
    if (has_inexact_result(*returned)) amounts.insert(returned->outcome.result);
    for (const auto& [field, value] : returned->outcome.fields) {
      if (is_inexact(field)) amounts.insert(value);
    }
  }
};

}  // namespace

Tidier::Tidier(const Scenario& scenario, RunListener& next) : scenario_(scenario), next_(next) {
  Scenario brief = scenario;
  brief.config.max_steps = kMostRealSteps;
  Collector collector;
  simulate(brief, collector);
  model_ = collector;
  model_.amounts.erase(0);  // Zero and non-zero never match.
}

void Tidier::on_begin(const Names& names) {
  names_ = &names;
  next_.on_begin(names);
}

void Tidier::on_under_way(const Statement& statement, Instant time) {
  next_.on_under_way(statement, tidy(time, statement.time));
}

void Tidier::on_observed(const Observation& observation, Instant time) {
  if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    next_.on_observed(tidy(*returned), tidy(time, returned->invocation.call->return_time));
  } else if (const auto* seen = std::get_if<ThreadEvent>(&observation)) {
    ThreadEvent event = *seen;
    event.time = tidy(event.time);
    next_.on_observed(event, event.time);
  } else {
    next_.on_observed(observation, tidy(time));
  }
}

void Tidier::on_claimed(const Statement& statement, const ThreadEvent& event, int64_t serial) {
  ThreadEvent tidied = event;
  tidied.time = tidy(event.time, statement.time);
  next_.on_claimed(statement, tidied, serial);
}

Instant Tidier::tidy(Instant time, const Pattern& expected) const {
  const OutcomeReader reader(scenario_, *names_, {});
  if (expected.is_written() && reader.matches_time(expected, time)) return time;
  const auto later = model_.times.upper_bound(time);
  const bool is_near =
      later != model_.times.begin() && time - *std::prev(later) <= scenario_.tolerance;
  return is_near ? *std::prev(later) : Instant(time.since_zero().rounded_down(1_ms));
}

Number Tidier::tidy(Number amount) const {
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

CallReturned Tidier::tidy(CallReturned returned) const {
  const Call& call = *returned.invocation.call;
  const OutcomeReader reader(scenario_, *names_, returned.invocation.process);
  Outcome& outcome = returned.outcome;
  if (has_inexact_result(returned) &&
      !(call.result.is_written() && reader.matches_result(call, outcome))) {
    outcome.result = tidy(outcome.result);
  }
  for (FieldValue& one : outcome.fields) {
    const auto expected = std::ranges::find(call.fields.fields, one.field, &FieldPattern::field);
    const bool holds = expected != call.fields.fields.end() && reader.matches(*expected, outcome);
    if (is_inexact(one.field) && !holds) one.value = tidy(one.value);
  }
  return returned;
}

}  // namespace timersim
