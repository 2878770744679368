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
    // alarm's result is unsigned, so its -1 is also the highest count.
    const bool is_minus_one =
        call.spec->id == CallId::alarm && outcome.result == Number{UINT32_MAX} * (1_s).ns();
    if (is_minus_one && matches(pattern, -1)) return true;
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
    const bool runs_up = pattern.field == Field::time || pattern.field == Field::utime ||
                         pattern.field == Field::stime;
    if (runs_up) {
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
  const bool reads_zero = field == Field::rem || field == Field::ready ||
                          (has_details && (field == Field::payload || field == Field::overrun));
  return reads_zero && matches(pattern.pattern, 0);
}

std::string OutcomeReader::result_text(const Call& call, const Outcome& outcome) const {
  if (outcome.error != 0) return error_name(outcome.error);
  if (call.binds) return scenario_.name_of(*call.binds);
  // From a signalfd, read gives a signal.
  const Type type = outcome.find(Field::code) ? Type::signal : call.spec->result;
  return format_value(type, outcome.result, scenario_.config.profile);
}

std::string OutcomeReader::ready_text(Number places, std::span<const Argument> watched) const {
  std::string text;
  for (size_t i = 0; i < watched.size(); ++i) {
    if ((places >> i & 1) == 0) continue;
    const auto& file = std::get<Operand>(watched[i]);
    text.append(text.empty() ? "" : ", ");
    text.append(file.name ? scenario_.name_of(*file.name) : std::to_string(file.number));
  }
  return "[" + text + "]";
}

std::string OutcomeReader::value_text(FieldValue field, const Outcome& outcome) const {
  if (field.field == Field::ready) return ready_text(field.value, outcome.watched);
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
