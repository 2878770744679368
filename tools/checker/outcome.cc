#include "tools/checker/outcome.h"

#include <algorithm>

#include "tools/language/format.h"
#include "tools/language/vocabulary.h"

namespace timersim {

Outcome Outcome::of_signal(const SignalInfo& info) {
  Outcome outcome{.result = info.signal};
  const bool from_timer = info.code == SignalCode::timer;
  outcome.add(Field::code, static_cast<int>(info.code));
  if (from_timer) outcome.add(Field::timer, info.timer);
  if (from_timer || info.code == SignalCode::queue) outcome.add(Field::payload, info.value);
  if (from_timer) outcome.add(Field::overrun, info.overrun);
  return outcome;
}

std::optional<Number> Outcome::find(Field field) const {
  for (const FieldValue& written : fields) {
    if (written.field == field) return written.value;
  }
  return std::nullopt;
}

bool OutcomeReader::matches(const Alternative& alternative, Number value,
                            Duration clock_start) const {
  switch (alternative.kind) {
    case Alternative::Kind::range:
      return value >= alternative.low + (alternative.low_from_start ? clock_start.ns() : 0) &&
             value <= alternative.high + (alternative.high_from_start ? clock_start.ns() : 0);
    case Alternative::Kind::name:
      return names_.value_of(static_cast<NameId>(alternative.low)) == value;
    default: return alternative.kind == Alternative::Kind::success;
  }
}

bool OutcomeReader::matches(const Pattern& pattern, Number value, Duration clock_start) const {
  return !pattern.is_written() || std::ranges::any_of(pattern.alternatives, [&](auto& one) {
    return matches(one, value, clock_start);
  });
}

bool OutcomeReader::matches_between(const Pattern& pattern, Number least, Number most,
                                    Duration clock_start) const {
  return !pattern.is_written() || std::ranges::any_of(pattern.alternatives, [&](auto& one) {
    const Number low = one.low + (one.low_from_start ? clock_start.ns() : 0);
    return matches(one, std::clamp(low, least, most), clock_start);
  });
}

bool OutcomeReader::matches_time(const Pattern& pattern, Instant time) const {
  const Number ns = time.since_zero().ns();
  return matches_between(pattern, ns - scenario_.tolerance.ns(), ns, {});
}

bool OutcomeReader::matches_time_left(const Pattern& pattern, Number value) const {
  const Number slack = value == 0 ? 0 : scenario_.tolerance.ns();
  return matches_between(pattern, value > 0 ? std::max<Number>(value - slack, 1) : value - slack,
                         value + slack, {});
}

bool OutcomeReader::matches_result(const Call& call, const Outcome& outcome) const {
  const Pattern& pattern = call.result;
  if (outcome.error == 0) {
    return call.spec->result == Type::microseconds ? matches_time_left(pattern, outcome.result)
                                                   : matches(pattern, outcome.result);
  }
  return std::ranges::any_of(pattern.alternatives, [&](const Alternative& one) {
    if (one.kind == Alternative::Kind::error) return one.low == outcome.error;
    return one.kind == Alternative::Kind::range && one.low == -1 &&
           one.high == -1;  // As C sees any failure.
  });
}

bool OutcomeReader::matches(const FieldPattern& pattern, const Outcome& outcome) const {
  if (const auto value = outcome.find(pattern.field)) {
    if (pattern.field == Field::time) {
      const Number slack = scenario_.tolerance.ns();
      return matches_between(pattern.pattern, *value - slack, *value + slack, outcome.clock_start);
    }
    const bool runs_down = pattern.field == Field::value || pattern.field == Field::rem;
    return runs_down ? matches_time_left(pattern.pattern, *value)
                     : matches(pattern.pattern, *value);
  }
  // Where the kernel leaves these alone, a program that cleared its buffer reads 0.
  const Field field = pattern.field;
  const bool has_details = outcome.find(Field::code).has_value();
  const bool reads_zero =
      field == Field::rem || (has_details && (field == Field::payload || field == Field::overrun));
  return reads_zero && matches(pattern.pattern, 0);
}

std::string OutcomeReader::result_text(const Call& call, const Outcome& outcome) const {
  if (outcome.error != 0) return error_name(outcome.error);
  if (call.binds) return scenario_.name_of(*call.binds);
  return format_value(call.spec->result, outcome.result, scenario_.config.profile);
}

std::string OutcomeReader::value_text(FieldValue field, const Outcome& outcome) const {
  if (field.field == Field::timer) {
    const auto name = names_.current_name(Type::timer, process_, static_cast<int>(field.value));
    if (name) return *name;
  }
  return format_value(type_of(field.field), field.value, scenario_.config.profile,
                      outcome.clock_start);
}

std::string OutcomeReader::fields_text(const Outcome& outcome) const {
  std::string text;
  for (const FieldValue& field : outcome.fields) {
    text.append(text.empty() ? " {" : ", ").append(name_of(field.field));
    text.append("=").append(value_text(field, outcome));
  }
  return text.empty() ? text : text + "}";
}

}  // namespace timersim
