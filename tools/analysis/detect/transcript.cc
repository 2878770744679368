#include "tools/analysis/detect/transcript.h"

#include <algorithm>
#include <set>

namespace timersim {
namespace {

// In minutes, rounded up. A timer that is overdue reads a microsecond or less.
Number coarse_time_left(Number ns) {
  constexpr Number kMinute = (60_s).ns();
  return ns <= (1_us).ns() ? 0 : (ns + kMinute - 1) / kMinute;
}

// Few, many, or exactly this near the limit.
Number coarse_overrun(Number count) {
  constexpr Number kMany = 1000;
  if (count >= INT32_MAX - 1) return count;
  return count >= 0 && count < kMany ? 0 : kMany;
}

Number coarse_result(const CallSpec& call, const Outcome& outcome) {
  if (outcome.error != 0) return Number{INT64_MIN} + outcome.error;
  if (call.id == CallId::timer_getoverrun) return coarse_overrun(outcome.result);
  const bool is_id =
      call.result == Type::timer || call.result == Type::thread || call.result == Type::descriptor;
  return is_id ? 0 : outcome.result;
}

Number coarse_field(FieldValue field) {
  if (field.field == Field::value || field.field == Field::rem)
    return coarse_time_left(field.value);
  return field.field == Field::overrun ? coarse_overrun(field.value) : field.value;
}

}  // namespace

void Transcript::on_observed(const Observation& observation, Instant /*time*/) {
  if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
    ++deliveries_[names_->label(event->thread)];
  }
  const auto* const returned = std::get_if<CallReturned>(&observation);
  if (returned == nullptr) return;
  const Call& call = *returned->invocation.call;
  const uint32_t place = call.span.begin;
  const int round = returns_[place]++;
  facts_[{place, round, std::nullopt}] = coarse_result(*call.spec, returned->outcome);
  for (const FieldValue field : returned->outcome.fields) {
    facts_[{place, round, field.field}] = coarse_field(field);
  }
}

bool Transcript::agrees_with(const Transcript& other,
                             std::span<const Transcript> alternatives) const {
  const auto agrees_on = [&](const auto& fact) {
    const Key& key = fact.first;
    std::set<Number> predicted;
    for (const Transcript& one : alternatives) {
      if (const auto value = one.find(key)) predicted.insert(*value);
    }
    const bool is_result = !std::get<std::optional<Field>>(key);
    return (!is_result && predicted.size() < 2) || find(key) == other.find(key);
  };
  return deliveries_ == other.deliveries_ && std::ranges::all_of(facts_, agrees_on) &&
         std::ranges::all_of(other.facts_, agrees_on);
}

std::optional<Number> Transcript::find(const Key& key) const {
  const auto found = facts_.find(key);
  return found != facts_.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace timersim
