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

void write_causes(std::ostream& out, const Differences& found, const Comparison::Column& column) {
  const Profile& base = *found.columns.front().profiles.front();
  const Profile& other = *column.profiles.front();
  out << fmt::format("\n{} first differs from {} at {}\n", other.name, base.name,
                     printable(title_of(found.rows[column.first_difference])));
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

void write_differences(std::ostream& out, const Differences& found) {
  std::vector<TableRow> table;
  std::vector<Cell> heading;
  std::ranges::transform(found.columns, std::back_inserter(heading), names_in);
  add_stacked_cells(table, heading);
  for (size_t i = 0; i < std::min(found.rows.size(), kMostRows); ++i) {
    table.insert(table.end(), {{}, {title_of(found.rows[i])}});
    add_stacked_cells(table, found.rows[i].cells);
  }
  write_table(out, table);
  if (found.rows.size() > kMostRows) {
    out << fmt::format("\n... and {} more differences\n", found.rows.size() - kMostRows);
  }
  for (size_t i = 1; i < found.columns.size(); ++i) write_causes(out, found, found.columns[i]);
}

}  // namespace

void write_comparison(std::ostream& out, const Comparison& comparison) {
  const Differences& in_kind = comparison.in_kind;
  if (comparison.columns.size() == 1) {
    out << fmt::format("These systems agree: {}\n",
                       fmt::join(names_in(comparison.columns.front()), ", "));
  } else {
    if (in_kind.columns.size() == 1) {
      out << "These systems agree in kind. They differ only a little in times, or in minor "
             "fields:\n\n";
    } else if (in_kind.columns.size() < comparison.columns.size() ||
               in_kind.rows.size() < comparison.rows.size()) {
      out << "Differences in kind, with the times of each column's first system:\n\n";
      write_differences(out, in_kind);
      out << "\nEvery difference, with small shifts of time and minor fields:\n\n";
    }
    write_differences(out, comparison);
  }
  write_assumed_outcomes(out, comparison);
  write_assumed_timings(out, comparison);
  if (comparison.cut_short) {
    out << "\nA run reached the limit on steps, so this is not all: --max-steps raises it.\n";
  }
}

}  // namespace timersim
