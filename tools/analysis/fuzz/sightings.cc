#include "tools/analysis/fuzz/sightings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "tools/analysis/explore/trial.h"

namespace timersim {
namespace {

constexpr const char* kAnyCallback = "callbacks";

}  // namespace

Instant horizon_of(const Scenario& scenario) {
  const auto* const last = std::get_if<Wait>(&scenario.statements.back().action);
  return last != nullptr && last->until ? Instant(last->duration) : Instant::never();
}

std::string Sightings::text() const {
  std::string text;
  for (const auto& [place, results] : seen_)
    text += fmt::format("{}: {}\n", place, fmt::join(results, "; "));
  return text;
}

bool Sightings::could_become(const std::string& other) const {
  return std::ranges::all_of(seen_, [&](const auto& one) {
    const auto& [place, results] = one;
    return place.ends_with(kAnyCallback) ||
           other.find(fmt::format("{}: {}", place, fmt::join(results, "; "))) != std::string::npos;
  });
}

void Sightings::on_begin(const Names& names) {
  names_ = &names;
  threads_[Tid{*names.value_of(NameId::main)}] = "main";
}

bool Sightings::on_failure(const Failure& failure) { return is_only_unexpected(failure); }

void Sightings::on_observed(const Observation& observation, Instant time) {
  if (time > horizon_) return;
  if (const auto* created = std::get_if<Created>(&observation)) {
    if (created->type == Type::thread)
      threads_[Tid{created->id}] = fmt::format("thread {}", ++threads_made_);
  } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    const Invocation& invocation = returned->invocation;
    const Call& call = *invocation.call;
    const bool hides_result =
        returned->outcome.error == 0 && (call.spec->creates() || is_a_time(call.spec->result));
    const OutcomeReader reader(scenario_, *names_, invocation.process);
    add(invocation.thread, invocation.process,
        fmt::format("line {:2}, {}", scenario_.source->position_of(call.span).line,
                    call.spec->name),
        hides_result ? "returns" : reader.result_text(call, returned->outcome),
        call.spec->creates() ? Outcome{} : returned->outcome);
  } else if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
    const std::string signal = scenario_.config.profile.signals().name_of(event->info.signal);
    if (event->kind == Expect::Kind::killed)
      return add(event->thread, event->process, "death", signal, {});
    add(event->thread, event->process, "events",
        event->kind == Expect::Kind::callback ? "callback" : signal,
        Outcome::of_signal(event->info));
  }
}

void Sightings::add(Tid thread, Pid process, const std::string& place, std::string result,
                    const Outcome& outcome) {
  const OutcomeReader reader(scenario_, *names_, process);
  for (const FieldValue& field : outcome.fields) {
    if (is_a_time(type_of(field.field))) continue;
    result += fmt::format(" {}={}", name_of(field.field), reader.value_text(field, outcome));
  }
  const auto known = threads_.find(thread);
  std::vector<std::string>& results =
      seen_[place + " in " + (known != threads_.end() ? known->second : kAnyCallback)];
  results.push_back(std::move(result));
  // Each callback has a new thread, so they have no order.
  if (known == threads_.end()) std::ranges::sort(results);
}

}  // namespace timersim
