#include "tools/views/comparison_view.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

#include "tools/language/encoding.h"
#include "tools/views/assumption_text.h"
#include "tools/views/formats.h"
#include "tools/views/table.h"

namespace timersim {
namespace {

using Cell = Comparison::Cell;

constexpr size_t kMostRows = 40;

Cell names_in(const Comparison::Column& column) {
  Cell names;
  for (const Profile* profile : column.profiles) names.emplace_back(profile->name);
  return names;
}

std::string title_of(size_t line, const std::string& subject) {
  return line == 0 ? subject : fmt::format("line {}: {}", line, subject);
}
std::string title_of(const Comparison::Row& row) { return title_of(row.line, row.subject); }

void write_causes(std::ostream& out, const Comparison& comparison,
                  const Comparison::Column& column) {
  const Profile& base = *comparison.columns.front().profiles.front();
  const Profile& other = *column.profiles.front();
  out << fmt::format("\n{} first differs from {} at {}\n", other.name, base.name,
                     printable(title_of(comparison.rows[column.first_difference])));
  for (const RuleInfo* rule : column.causes) {
    out << fmt::format("  rule {}: {}\n", rule->name, rule->question);
    for (const Profile* profile : {&base, &other}) {
      out << fmt::format("    {}: {} ({})\n", profile->name, rule->answer(*profile),
                         name_of(rule->basis(*profile)));
    }
  }
}

// Step by step, and within a step rule by rule. Systems that assume the same share a line.
void write_assumed_outcomes(std::ostream& out, const Comparison& comparison) {
  struct Place {
    Happening::Key key;
    size_t order = 0;
    std::map<const RuleInfo*, std::map<std::string, Cell>> systems;  // By what is said of them.
  };
  std::vector<Place> places;
  for (const auto& [profile, found] : comparison.assumptions) {
    for (const Assumption& one : found.outcomes) {
      auto place = std::ranges::find(places, one.key, &Place::key);
      if (place == places.end()) place = places.insert(place, {one.key, one.order});
      const std::string text =
          fmt::format("{} (assumed); {}", one.rule->answer(*profile), consequence_of(one));
      place->systems[one.rule][text].emplace_back(profile->name);
    }
  }
  std::ranges::stable_sort(places, {}, &Place::order);
  for (const Place& place : places) {
    out << fmt::format("\nan assumed rule decides {}\n",
                       printable(title_of(place.key.line, place.key.name())));
    for (const auto& [rule, systems] : place.systems) {
      out << fmt::format("  rule {}: {}\n", rule->name, rule->question);
      for (const auto& [text, names] : systems) {
        out << printable(fmt::format("    {}: {}\n", fmt::join(names, ", "), text));
      }
    }
  }
}

void write_assumed_timings(std::ostream& out, const Comparison& comparison) {
  constexpr size_t kWidth = 100;
  std::string_view heading = "\nassumed rules shift some times by up to two ticks\n";
  Cell unchecked;
  for (const auto& [profile, found] : comparison.assumptions) {
    if (!found.is_complete) unchecked.emplace_back(profile->name);
    if (found.timings.empty()) continue;
    out << std::exchange(heading, "");
    write_wrapped(out, printable(fmt::format("  {}: ", profile->name)),
                  answers_of(found.timings, *profile), kWidth);
  }
  if (unchecked.empty()) return;
  out << '\n';
  write_wrapped(
      out, "",
      printable(fmt::format(
          "The run is too long to check for every assumed rule that it may rest on, on {}.",
          fmt::join(unchecked, ", "))),
      kWidth);
}

}  // namespace

void write_comparison(std::ostream& out, const Comparison& comparison) {
  if (comparison.columns.size() == 1) {
    out << fmt::format("These systems agree: {}\n",
                       fmt::join(names_in(comparison.columns.front()), ", "));
  } else {
    std::vector<TableRow> table;
    std::vector<Cell> heading;
    std::ranges::transform(comparison.columns, std::back_inserter(heading), names_in);
    add_stacked_cells(table, heading);
    for (size_t i = 0; i < std::min(comparison.rows.size(), kMostRows); ++i) {
      table.insert(table.end(), {{}, {title_of(comparison.rows[i])}});
      add_stacked_cells(table, comparison.rows[i].cells);
    }
    write_table(out, table);
  }
  if (comparison.rows.size() > kMostRows) {
    out << fmt::format("\n... and {} more differences\n", comparison.rows.size() - kMostRows);
  }
  for (size_t i = 1; i < comparison.columns.size(); ++i)
    write_causes(out, comparison, comparison.columns[i]);
  write_assumed_outcomes(out, comparison);
  write_assumed_timings(out, comparison);
  if (comparison.cut_short) {
    out << "\nA run reached the limit on steps, so this is not all: --max-steps raises it.\n";
  }
}

}  // namespace timersim
