#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <set>

#include "sim/clause.h"
#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/language/parser.h"
#include "tools/language/settings_parser.h"
#include "tools/language/spelling.h"

namespace timersim {
namespace {

constexpr const char* kLibrary = "scenarios";

// The files that name each clause.
using Coverage = std::map<std::string_view, std::set<std::string>>;

bool exists(const std::string& path) {
  std::error_code ignored;
  return path == kStandardInput || std::filesystem::exists(path, ignored);
}

// Files that are wrong are left out, and added to `mistakes`.
Coverage read_coverage(const std::vector<std::string>& paths, std::istream& in,
                       std::vector<Diagnostic>& mistakes) {
  Coverage coverage;
  if (paths.empty()) return coverage;
  for (const std::string& path : find_scenarios(paths)) {
    const auto document = read_document(path, in);
    if (!document) {
      mistakes.push_back(document.error());
    } else if (const auto scenario =
                   load_scenario(document->source, *profiles_of(document->source).front())) {
      for (const Clause clause : scenario->clauses) coverage[clause->id].insert(printable(path));
    } else {
      mistakes.insert(mistakes.end(), scenario.error().begin(), scenario.error().end());
    }
  }
  return coverage;
}

ExitCode show_clauses(const Arguments& arguments, Console& console) {
  std::vector<std::string> paths;
  std::set<std::string_view> chosen;
  for (const std::string& operand : arguments.operands) {
    const bool is_path =
        exists(operand) || operand.find('/') != std::string::npos || operand.ends_with(".tsim");
    if (const auto clause = Clause::find(to_lower(operand))) {
      chosen.insert((*clause)->id);
    } else if (is_path) {
      paths.push_back(operand);
    } else {
      throw UsageError{unknown_clause(operand)};
    }
  }
  if (paths.empty() && exists(kLibrary)) paths.emplace_back(kLibrary);
  std::vector<Diagnostic> mistakes;
  Coverage coverage = read_coverage(paths, console.in, mistakes);

  int uncovered = 0;
  for (const ClauseText& clause : kClauses) {
    if (!chosen.empty() && !chosen.contains(clause.id)) continue;
    console.out << fmt::format("{}  ({})\n  {}\n", console.style.bold(clause.id), clause.source,
                               clause.sentence);
    for (const std::string& file : coverage[clause.id]) console.out << "    " << file << '\n';
    if (paths.empty() || !coverage[clause.id].empty()) continue;
    ++uncovered;
    console.out << "    " << console.style.red("no scenario checks this") << '\n';
  }
  if (chosen.empty() && !paths.empty()) {
    console.out << fmt::format("{} clauses, {} without a scenario\n", std::size(kClauses),
                               uncovered);
  }
  if (!mistakes.empty()) return complain(console, mistakes);
  return chosen.empty() && uncovered > 0 ? ExitCode::failed : ExitCode::held;
}

}  // namespace

Command spec_command() {
  return {
      "spec",
      "[ID...] [PATH...]",
      "list the manuals' clauses and the scenarios that check them",
      {},
      "  timersim spec timer.overrun\n"
      "  timersim spec scenarios/\n",
      show_clauses,
  };
}

}  // namespace timersim
