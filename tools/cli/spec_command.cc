#include <filesystem>

#include "sim/clause.h"
#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/commands/spec.h"
#include "tools/language/settings_parser.h"
#include "tools/language/spelling.h"

namespace timersim {
namespace {

constexpr const char* kLibrary = "scenarios";

bool exists(const std::string& path) {
  std::error_code ignored;
  return path == kStandardInput || std::filesystem::exists(path, ignored);
}

// Files that are wrong are left out, and added to `mistakes`.
Coverage read_coverage(const std::vector<std::string>& paths, std::istream& in,
                       std::vector<Diagnostic>& mistakes) {
  Coverage coverage;
  for (const std::string& path : find_scenarios(paths)) {
    const auto document = read_document(path, in);
    if (!document) {
      mistakes.push_back(document.error());
    } else if (const auto added = add_to_coverage(document->source, path, coverage); !added) {
      mistakes.insert(mistakes.end(), added.error().begin(), added.error().end());
    }
  }
  return coverage;
}

ExitCode show_clauses(const Arguments& arguments, Console& console) {
  std::vector<std::string> paths;
  std::vector<std::string> words;
  SpecOptions options{.style = console.style};
  for (const std::string& operand : arguments.operands) {
    const bool is_path =
        exists(operand) || operand.find('/') != std::string::npos || operand.ends_with(".tsim");
    if (const auto clause = Clause::find(to_lower(operand))) {
      options.clauses.insert((*clause)->id);
    } else if (is_path) {
      paths.push_back(operand);
    } else if (search_clauses({operand}).empty()) {
      throw UsageError{operand.find('.') != std::string::npos
                           ? unknown_clause(operand)
                           : "no clause mentions " + in_quotes(operand)};
    } else {
      words.push_back(operand);
    }
  }
  if (!words.empty()) {
    const std::set<std::string_view> found = search_clauses(words);
    if (found.empty()) throw UsageError{"no clause mentions all of those words"};
    options.clauses.insert(found.begin(), found.end());
  }
  if (paths.empty() && exists(kLibrary)) paths.emplace_back(kLibrary);
  std::vector<Diagnostic> mistakes;
  if (!paths.empty()) options.coverage = read_coverage(paths, console.in, mistakes);
  const ExitCode status = show_spec(options, console.out);
  return mistakes.empty() ? status : report_mistakes(console, mistakes);
}

}  // namespace

Command spec_command() {
  return {
      "spec",
      "[ID...] [WORD...] [PATH...]",
      "list or search the manuals' clauses, and the scenarios that check them",
      {},
      "  timersim spec timer.overrun\n"
      "  timersim spec alarm\n"
      "  timersim spec scenarios/\n",
      show_clauses,
  };
}

}  // namespace timersim
