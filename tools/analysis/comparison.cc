#include "tools/analysis/comparison.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "tools/language/format.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

using Cell = Comparison::Cell;

// Identifies the same happening in different runs: line, subject, and how often it came before.
using Key = std::tuple<size_t, std::string, int64_t>;

struct Happening {
  Cell cell;
  Instant time;
  size_t order = 0;

  friend bool operator==(const Happening& a, const Happening& b) { return a.cell == b.cell; }
};

// All that a program could see of a run.
struct Story {
  std::map<Key, Happening> happenings;
  bool cut_short = false;

  Cell cell(const Key& key) const {
    const auto found = happenings.find(key);
    return found != happenings.end() ? found->second.cell : Cell{};
  }
};

class Narrator : public RunListener {
 public:
  Narrator(const Scenario& scenario, Story& story) : scenario_(scenario), story_(story) {}

  void on_begin(const Names& names) override { names_ = &names; }
  bool on_failure(const Failure& /*failure*/) override { return true; }

  void on_observed(const Observation& observation, Instant time) override {
    if (const auto* returned = std::get_if<CallReturned>(&observation)) {
      const Call& call = *returned->invocation.call;
      const OutcomeReader reader(scenario_, *names_, returned->invocation.process);
      // Ids are arbitrary, so they count only where the file cares.
      const bool hides_id = call.spec->creates() && call.fields.fields.empty();
      add(scenario_.source->position_of(call.span).line,
          std::string(scenario_.source->text(call.span)),
          reader.result_text(call, returned->outcome), reader,
          hides_id ? Outcome{} : returned->outcome, time);
    } else if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
      const std::string signal = scenario_.config.profile.signals().name_of(event->info.signal);
      const bool killed = event->kind == Expect::Kind::killed;
      const bool callback = event->kind == Expect::Kind::callback;
      add(0, callback ? "callback" : "event of " + names_->label(event->thread),
          callback ? "callback" : (killed ? "killed " : "") + signal,
          OutcomeReader(scenario_, *names_, event->process),
          killed ? Outcome{} : Outcome::of_signal(event->info), time);
    }
  }

 private:
  void add(size_t line, const std::string& subject, std::string result, const OutcomeReader& reader,
           const Outcome& outcome, Instant time) {
    Cell cell = {std::move(result)};
    for (const FieldValue& field : outcome.fields) {
      cell.push_back(fmt::format("{}={}", name_of(field.field), reader.value_text(field, outcome)));
    }
    cell.push_back("@" + format_time(time));
    const Key key{line, subject, times_[{line, subject}]++};
    story_.happenings.emplace(key, Happening{std::move(cell), time, story_.happenings.size()});
  }

  const Scenario& scenario_;
  Story& story_;
  const Names* names_ = nullptr;
  std::map<std::pair<size_t, std::string>, int64_t> times_;
};

Story tell(const Source& source, const Profile& profile, const SetLimits& set_limits) {
  Story story;
  auto scenario = parse(source, profile);
  if (!scenario) return story;  // A mixture of two profiles can make a time inexact.
  set_limits(*scenario);
  Narrator narrator(*scenario, story);
  story.cut_short = simulate(*scenario, narrator).has_value();
  return story;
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
    if (tell(source, mixture, set_limits).cell(key) == cell) continue;
    rule.set_value(mixture, rule.value(other));
    causes.push_back(&rule);
  }
  // A rule kept early on may have been needed only to offset one that was given back later.
  std::erase_if(causes, [&](const RuleInfo* rule) {
    Profile without = mixture;
    rule->set_value(without, rule->value(base));
    const bool needless = tell(source, without, set_limits).cell(key) == cell;
    if (needless) mixture = without;
    return needless;
  });
  return causes;
}

// The keys on which the stories differ, by when each first happened in any.
std::vector<Key> differing_keys(const std::vector<Story>& stories) {
  std::map<Key, std::pair<Instant, size_t>> earliest;
  for (const Story& story : stories) {
    for (const auto& [key, happening] : story.happenings) {
      const auto agrees = [&, &k = key, &h = happening](const Story& s) {
        return s.cell(k) == h.cell;
      };
      if (std::ranges::all_of(stories, agrees)) continue;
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

Comparison::Row make_row(const Key& key, const std::vector<Story>& stories) {
  const auto& [line, subject, before] = key;
  const bool numbered = line == 0 || before > 0;
  Comparison::Row row{line, numbered ? fmt::format("{}, number {}", subject, before + 1) : subject};
  for (const Story& story : stories) row.cells.push_back(story.cell(key));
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
  std::vector<Story> stories;
  for (const Profile* profile : profiles) {
    Story story = tell(source, *profile, set_limits);
    comparison.cut_short = comparison.cut_short || story.cut_short;
    const size_t column =
        std::ranges::find(stories, story.happenings, &Story::happenings) - stories.begin();
    if (column == stories.size()) {
      stories.push_back(std::move(story));
      comparison.columns.emplace_back();
    }
    comparison.columns[column].profiles.push_back(profile);
  }

  const std::vector<Key> keys = differing_keys(stories);
  for (const Key& key : keys) comparison.rows.push_back(make_row(key, stories));
  for (size_t i = 1; i < stories.size(); ++i) {
    const auto key = std::ranges::find_if(
        keys, [&](const Key& k) { return stories[i].cell(k) != stories[0].cell(k); });
    Comparison::Column& column = comparison.columns[i];
    column.first_difference = key - keys.begin();
    if (comparison.cut_short) continue;  // It would take dozens more runs to the limit.
    column.causes = find_causes(source, *profiles.front(), *column.profiles.front(), *key,
                                stories[i].cell(*key), set_limits);
  }
  return comparison;
}

}  // namespace timersim
