#include "tools/analysis/comparison.h"

#include <algorithm>
#include <map>

namespace timersim {
namespace {

using Cell = Happening::Cell;
using Key = Happening::Key;

// A file that does not parse on a mixture of two profiles has no happenings.
ObservedRun run_on(const Source& source, const Profile& profile, const SetLimits& set_limits) {
  return observe_run(source, profile, set_limits).value_or(ObservedRun{});
}

// Starts with every rule of `other`, and gives back each that the cell does not depend on.
std::vector<const RuleInfo*> find_causes(const Source& source, const Profile& base,
                                         const Profile& other, const Key& key, const Cell& cell,
                                         const SetLimits& set_limits) {
  std::vector<const RuleInfo*> causes;
  Profile mixture = other;
  for (const RuleInfo& rule : all_rules()) {
    if (rule.value(base) == rule.value(other)) continue;
    rule.set_value(mixture, rule.value(base));
    if (run_on(source, mixture, set_limits).cell(key) == cell) continue;
    rule.set_value(mixture, rule.value(other));
    causes.push_back(&rule);
  }
  // A rule kept early on may have been needed only to offset one that was given back later.
  std::erase_if(causes, [&](const RuleInfo* rule) {
    Profile without = mixture;
    rule->set_value(without, rule->value(base));
    const bool needless = run_on(source, without, set_limits).cell(key) == cell;
    if (needless) mixture = without;
    return needless;
  });
  return causes;
}

// The keys on which the runs differ, by when each first happened in any.
std::vector<Key> differing_keys(const std::vector<ObservedRun>& runs) {
  std::map<Key, std::pair<Instant, size_t>> earliest;
  for (const ObservedRun& run : runs) {
    for (const auto& [key, happening] : run.happenings) {
      const auto agrees = [&, &k = key, &h = happening](const ObservedRun& s) {
        return s.cell(k) == h.cell;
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

Comparison::Row make_row(const Key& key, const std::vector<ObservedRun>& runs) {
  Comparison::Row row{key.line, key.name()};
  for (const ObservedRun& run : runs) row.cells.push_back(run.cell(key));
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

}  // namespace

Comparison compare(const Source& source, const std::vector<const Profile*>& profiles,
                   const SetLimits& set_limits) {
  Comparison comparison;
  std::vector<ObservedRun> runs;
  for (const Profile* profile : profiles) {
    ObservedRun run = run_on(source, *profile, set_limits);
    comparison.cut_short = comparison.cut_short || run.cut_short;
    if (!run.cut_short)
      comparison.assumptions.emplace_back(profile, find_assumptions(source, *profile));
    const size_t column =
        std::ranges::find(runs, run.happenings, &ObservedRun::happenings) - runs.begin();
    if (column == runs.size()) {
      runs.push_back(std::move(run));
      comparison.columns.emplace_back();
    }
    comparison.columns[column].profiles.push_back(profile);
  }

  const std::vector<Key> keys = differing_keys(runs);
  for (const Key& key : keys) comparison.rows.push_back(make_row(key, runs));
  for (size_t i = 1; i < runs.size(); ++i) {
    const auto key = std::ranges::find_if(
        keys, [&](const Key& k) { return runs[i].cell(k) != runs[0].cell(k); });
    Comparison::Column& column = comparison.columns[i];
    column.first_difference = key - keys.begin();
    if (comparison.cut_short) continue;  // It would take dozens more runs to the limit.
    column.causes = find_causes(source, *profiles.front(), *column.profiles.front(), *key,
                                runs[i].cell(*key), set_limits);
  }
  return comparison;
}

}  // namespace timersim
