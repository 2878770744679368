#include "tools/analysis/assumptions.h"

#include <algorithm>
#include <set>

#include "tools/language/parser.h"

namespace timersim {
namespace {

// A profile can have over a hundred other answers, and each takes a run.
constexpr size_t kMostBytesToRerun = 50'000;
constexpr int64_t kMostStepsToRerun = 4000;
constexpr int64_t kMostStepsInARerun = 4 * kMostStepsToRerun;

SetLimits at_most(int64_t steps) {
  return [steps](Scenario& scenario) {
    scenario.config.max_steps = scenario.limits.repetitions = steps;
  };
}

// For a number, the other profiles' values.
std::set<int64_t> other_answers(const RuleInfo& rule, const Profile& profile) {
  std::set<int64_t> values;
  for (int64_t value = 0; value < std::ssize(rule.answers); ++value) values.insert(value);
  for (const Profile& other : all_profiles()) values.insert(rule.value(other));
  values.erase(rule.value(profile));
  return values;
}

void add_expected_fields(const std::vector<Statement>& statements, std::set<Field>& fields) {
  const auto add = [&](const FieldPatterns& patterns) {
    for (const FieldPattern& pattern : patterns.fields) fields.insert(pattern.field);
  };
  for (const Statement& statement : statements) {
    if (const auto* call = std::get_if<Call>(&statement.action)) add(call->fields);
    if (const auto* expect = std::get_if<Expect>(&statement.action)) add(expect->fields);
    if (const auto* repeat = std::get_if<Repeat>(&statement.action))
      add_expected_fields(repeat->body, fields);
  }
}

bool is_near(std::optional<Number> a, std::optional<Number> b, Duration leeway) {
  if (!a || !b) return false;
  const Number most = std::max(*a, *b);
  const Number gap = most - std::min(*a, *b);
  return gap <= leeway.ns() && gap <= most / 4;
}

// A run, to be held against its reruns.
class Baseline {
 public:
  Baseline(ObservedRun run, const Scenario& scenario) : run_(std::move(run)) {
    add_expected_fields(scenario.statements, expected_fields_);
    in_order_.resize(run_.happenings.size());
    for (const Entry& entry : run_.happenings) in_order_[entry.second.order] = &entry;
  }

  // Times that are within `leeway` of each other count as the same.
  std::optional<Assumption> first_difference(const ObservedRun& rerun, Duration leeway) const {
    const Entry* const extra = first_extra(rerun);
    for (const Entry* entry : in_order_) {
      const auto& [key, happening] = *entry;
      if (extra != nullptr && extra->second.order <= happening.order &&
          extra->second.time < happening.time)
        break;
      const Happening* const other = rerun.find(key);
      if (other == nullptr && rerun.cut_short) break;
      if (other == nullptr) return Assumption{.order = happening.order, .key = key};
      Happening::Cell parts = differing_parts(happening, *other, leeway);
      if (!parts.empty())
        return Assumption{.order = happening.order, .key = key, .instead = std::move(parts)};
      if (extra != nullptr && extra->second.order <= happening.order)
        return with_extra(*entry, *extra);
    }
    if (extra == nullptr || in_order_.empty()) return std::nullopt;
    const size_t next = std::clamp<size_t>(extra->second.order, 1, in_order_.size());
    return with_extra(*in_order_[next - 1], *extra);
  }

  Duration tick() const { return run_.tick; }

 private:
  using Entry = std::pair<const Happening::Key, Happening>;

  static Assumption with_extra(const Entry& place, const Entry& extra) {
    return {.order = place.second.order,
            .key = place.first,
            .instead = {extra.second.cell.front(), extra.second.cell.back()},
            .extra = extra.first.name()};
  }

  // The first thing that happens only in the rerun.
  const Entry* first_extra(const ObservedRun& rerun) const {
    const Entry* first = nullptr;
    for (const Entry& entry : rerun.happenings) {
      const bool is_earlier = first == nullptr || entry.second.order < first->second.order;
      if (is_earlier && run_.find(entry.first) == nullptr) first = &entry;
    }
    return first;
  }

  Happening::Cell differing_parts(const Happening& ours, const Happening& theirs,
                                  Duration leeway) const {
    if (ours.cell.size() != theirs.cell.size()) {
      const bool fails_alike = ours.has_unread_fields && ours.cell.front() == theirs.cell.front() &&
                               ours.time == theirs.time;
      return fails_alike ? Happening::Cell{} : theirs.cell;
    }
    Happening::Cell parts;
    for (size_t i = 0; i < ours.cell.size(); ++i) {
      const Happening::Part& our = ours.parts[i];
      const Happening::Part& their = theirs.parts[i];
      const bool is_unheeded =
          our.incidental && their.incidental && !expected_fields_.contains(*our.incidental);
      if (ours.cell[i] != theirs.cell[i] && !is_unheeded && !is_near(our.time, their.time, leeway))
        parts.push_back(theirs.cell[i]);
    }
    return parts;
  }

  ObservedRun run_;
  std::vector<const Entry*> in_order_;
  std::set<Field> expected_fields_;
};

void try_other_answers(const RuleInfo& rule, const Source& source, const Profile& profile,
                       const Baseline& baseline, Assumptions& found) {
  std::optional<Assumption> outcome;
  std::optional<Assumption> timing;
  for (const int64_t value : other_answers(rule, profile)) {
    Profile other = profile;
    rule.set_value(other, value);
    const std::optional<ObservedRun> rerun =
        observe_run(source, other, at_most(kMostStepsInARerun));
    if (!rerun) continue;
    const auto keep_earlier = [&](std::optional<Assumption>& kept, Duration leeway) {
      std::optional<Assumption> difference = baseline.first_difference(*rerun, leeway);
      if (!difference || (kept && kept->order <= difference->order)) return;
      difference->rule = &rule;
      difference->other_answer = rule.answer(other);
      kept = std::move(difference);
    };
    keep_earlier(outcome, std::max(baseline.tick(), rerun->tick) * 2);
    keep_earlier(timing, 0_ns);
    if (rerun->cut_short && !outcome) found.is_complete = false;
  }
  if (outcome) {
    found.outcomes.push_back(std::move(*outcome));
  } else if (timing) {
    found.timings.push_back(std::move(*timing));
  }
}

}  // namespace

Assumptions find_assumptions(const Source& source, const Profile& profile) {
  const auto is_assumed = [&](const RuleInfo& rule) {
    return rule.basis(profile) == Basis::assumed;
  };
  if (std::ranges::none_of(all_rules(), is_assumed)) return {};
  if (source.text().size() > kMostBytesToRerun) return {.is_complete = false};
  std::optional<ObservedRun> run = observe_run(source, profile, at_most(kMostStepsToRerun));
  if (!run || run->cut_short) return {.is_complete = false};

  const Baseline baseline(std::move(*run), parse(source, profile).value());
  Assumptions found;
  for (const RuleInfo& rule : all_rules()) {
    if (is_assumed(rule)) try_other_answers(rule, source, profile, baseline, found);
  }
  std::ranges::stable_sort(found.outcomes, {}, &Assumption::order);
  std::ranges::stable_sort(found.timings, {}, &Assumption::order);
  return found;
}

}  // namespace timersim
