#include "tools/analysis/comparison.h"

#include <algorithm>
#include <deque>
#include <functional>
#include <map>

namespace timersim {
namespace {

using Cell = Happening::Cell;
using Key = Happening::Key;
using Runs = std::vector<const ObservedRun*>;

// A file that does not parse on a mixture of two profiles has no happenings.
ObservedRun run_on(const Source& source, const Profile& profile, const SetLimits& set_limits) {
  return observe_run(source, profile, set_limits).value_or(ObservedRun{});
}

// Whether two runs agree at a key.
using Agree = bool(const ObservedRun&, const ObservedRun&, const Key&);

bool agree_exactly(const ObservedRun& a, const ObservedRun& b, const Key& key) {
  const Happening* const one = a.find(key);
  const Happening* const other = b.find(key);
  return one != nullptr && other != nullptr ? *one == *other : one == other;
}

bool agree_in_kind(const ObservedRun& a, const ObservedRun& b, const Key& key) {
  const Happening* const one = a.find(key);
  const Happening* const other = b.find(key);
  if (one == nullptr || other == nullptr) return one == other;
  if (one->cell.size() != other->cell.size()) return false;
  for (size_t i = 0; i < one->cell.size(); ++i) {
    const auto& [time, incidental] = one->parts[i];
    const auto& [other_time, also_incidental] = other->parts[i];
    if (one->cell[i] == other->cell[i] || (incidental && also_incidental)) continue;
    if (!time || !other_time) return false;
    const auto [low, high] = std::minmax(*time, *other_time);
    // The last part is when it happened. In a field, 0 says that a timer is off.
    const bool is_field = i + 1 < one->cell.size();
    // A clock's reading is large whatever the run does, so no more than the run's length counts.
    const Number length =
        std::min<Number>(high, std::max(one->time, other->time).since_zero().ns());
    const Number small = std::max<Number>((std::max(a.tick, b.tick) * 2).ns(), length / 10);
    if (high - low > small || (is_field && low == 0)) return false;
  }
  return true;
}

// Starts with every rule of `other`, and gives back each that the outcome does not depend on.
std::vector<const RuleInfo*> find_causes(const Profile& base, const Profile& other,
                                         const std::function<bool(const Profile&)>& has_outcome) {
  std::vector<const RuleInfo*> causes;
  Profile mixture = other;
  for (const RuleInfo& rule : all_rules()) {
    if (rule.value(base) == rule.value(other)) continue;
    rule.set_value(mixture, rule.value(base));
    if (has_outcome(mixture)) continue;
    rule.set_value(mixture, rule.value(other));
    causes.push_back(&rule);
  }
  // A rule kept early on may have been needed only to offset one that was given back later.
  std::erase_if(causes, [&](const RuleInfo* rule) {
    Profile without = mixture;
    rule->set_value(without, rule->value(base));
    const bool needless = has_outcome(without);
    if (needless) mixture = without;
    return needless;
  });
  return causes;
}

// The keys on which the runs differ, by when each first happened in any.
std::vector<Key> differing_keys(const Runs& runs, Agree* agree) {
  std::map<Key, std::pair<Instant, size_t>> earliest;
  for (const ObservedRun* run : runs) {
    for (const auto& [key, happening] : run->happenings) {
      const auto agrees = [&, &k = key](const ObservedRun* other) {
        return agree(*run, *other, k);
      };
      if (std::ranges::all_of(runs, agrees)) continue;
      const std::pair when(happening.time, happening.order);
      auto& known = earliest.try_emplace(key, when).first->second;
      known = std::min(known, when);
    }
  }
  std::vector<Key> keys;
  keys.reserve(earliest.size());
  for (const auto& [key, when] : earliest) keys.push_back(key);
  std::ranges::stable_sort(keys, {}, [&](const Key& key) { return earliest.at(key); });
  return keys;
}

Comparison::Row make_row(const Key& key, const Runs& runs) {
  Comparison::Row row{key.line, key.name()};
  for (const ObservedRun* run : runs) row.cells.push_back(run->cell(key));
  // But for the result itself, a part that every cell has is only noise.
  for (const std::string& part : Cell(row.cells.front())) {
    const auto has_part = [&](const Cell& c) {
      return !c.empty() && std::count(c.begin() + 1, c.end(), part) > 0;
    };
    if (!std::ranges::all_of(row.cells, has_part)) continue;
    for (Cell& cell : row.cells) std::erase(cell, part);
  }
  return row;
}

bool agree_throughout(const ObservedRun& a, const ObservedRun& b, Agree* agree) {
  return a.happenings.size() == b.happenings.size() &&
         std::ranges::all_of(a.happenings, [&](auto& entry) { return agree(a, b, entry.first); });
}

// `all` has each profile's run. Without `run_again`, no causes are looked for.
Differences find_differences(const std::vector<const Profile*>& profiles, const Runs& all,
                             Agree* agree,
                             const std::function<ObservedRun(const Profile&)>& run_again) {
  Differences found;
  Runs runs;  // By column.
  for (size_t i = 0; i < all.size(); ++i) {
    const auto is_alike = [&](const ObservedRun* run) {
      return agree_throughout(*run, *all[i], agree);
    };
    const size_t column = std::ranges::find_if(runs, is_alike) - runs.begin();
    if (column == runs.size()) {
      runs.push_back(all[i]);
      found.columns.emplace_back();
    }
    found.columns[column].profiles.push_back(profiles[i]);
  }

  const std::vector<Key> keys = differing_keys(runs, agree);
  for (const Key& key : keys) found.rows.push_back(make_row(key, runs));
  for (size_t i = 1; i < runs.size(); ++i) {
    const auto key =
        std::ranges::find_if(keys, [&](const Key& k) { return !agree(*runs[i], *runs[0], k); });
    Comparison::Column& column = found.columns[i];
    column.first_difference = key - keys.begin();
    if (!run_again) continue;
    column.causes =
        find_causes(*profiles.front(), *column.profiles.front(), [&](const Profile& mixture) {
          const ObservedRun run = run_again(mixture);
          return agree(run, *runs[i], *key) && !agree(run, *runs[0], *key);
        });
  }
  return found;
}

}  // namespace

Comparison compare(const Source& source, const std::vector<const Profile*>& profiles,
                   const SetLimits& set_limits) {
  Comparison comparison;
  std::deque<ObservedRun> distinct;
  Runs runs;
  for (const Profile* profile : profiles) {
    ObservedRun run = run_on(source, *profile, set_limits);
    comparison.cut_short = comparison.cut_short || run.cut_short;
    if (!run.cut_short)
      comparison.assumptions.emplace_back(profile, find_assumptions(source, *profile));
    const auto same = std::ranges::find(distinct, run.happenings, &ObservedRun::happenings);
    runs.push_back(same != distinct.end() ? &*same : &distinct.emplace_back(std::move(run)));
  }

  std::function<ObservedRun(const Profile&)> run_again;
  // After a run that reached the limit, the causes would take dozens more like it.
  if (!comparison.cut_short) {
    run_again = [&](const Profile& mixture) { return run_on(source, mixture, set_limits); };
  }
  static_cast<Differences&>(comparison) =
      find_differences(profiles, runs, agree_exactly, run_again);
  comparison.in_kind = find_differences(profiles, runs, agree_in_kind, run_again);
  return comparison;
}

}  // namespace timersim
