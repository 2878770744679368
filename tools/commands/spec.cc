#include "tools/commands/spec.h"

#include <fmt/format.h>

#include <algorithm>

#include "sim/clause.h"
#include "tools/commands/document.h"
#include "tools/language/parser.h"
#include "tools/language/spelling.h"

namespace timersim {

OrMistakes<void> add_to_coverage(const Source& source, const std::string& path,
                                 Coverage& coverage) {
  const auto scenario = load_scenario(source, *profiles_of(source).front());
  if (!scenario) return tl::unexpected(scenario.error());
  for (const Clause clause : scenario->clauses) coverage[clause->id].insert(printable(path));
  return {};
}

std::set<std::string_view> search_clauses(const std::vector<std::string>& words) {
  std::set<std::string_view> found;
  for (const ClauseText& clause : kClauses) {
    const std::string text = to_lower(fmt::format("{} {}", clause.id, clause.sentence));
    const auto is_there = [&](auto& word) {
      return text.find(to_lower(word)) != std::string::npos;
    };
    if (std::ranges::all_of(words, is_there)) found.insert(clause.id);
  }
  return found;
}

ExitCode show_spec(const SpecOptions& options, std::ostream& out) {
  const auto& [chosen, coverage, style] = options;
  int uncovered = 0;
  for (const ClauseText& clause : kClauses) {
    if (!chosen.empty() && !chosen.contains(clause.id)) continue;
    out << fmt::format("{}  ({})\n  {}\n", style.bold(clause.id), clause.source, clause.sentence);
    if (!coverage) continue;
    if (const auto files = coverage->find(clause.id); files != coverage->end()) {
      for (const std::string& file : files->second) out << "    " << file << '\n';
    } else {
      ++uncovered;
      out << "    " << style.red("no scenario checks this") << '\n';
    }
  }
  if (!chosen.empty() || !coverage) return ExitCode::ok;
  out << fmt::format("{} clauses, {} without a scenario\n", std::size(kClauses), uncovered);
  return uncovered > 0 ? ExitCode::failed : ExitCode::ok;
}

}  // namespace timersim
