#include "tools/views/conformance_view.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "tools/language/encoding.h"
#include "tools/language/format.h"

namespace timersim {
namespace {

// A log may come from a release whose file had other lines.
Diagnostic describe_violation(const ClauseVerdict& verdict) {
  const Source& source = verdict.file->source;
  Diagnostic failure = Diagnostic::about(source.name(), verdict.seen);
  if (verdict.line > 0 && verdict.line <= source.lines().size()) {
    const std::string place = fmt::format("line {}: ", verdict.line);
    const size_t skipped = verdict.seen.starts_with(place) ? place.size() : 0;
    failure = Diagnostic::at(source, source.lines()[verdict.line - 1],
                             Diagnostic::Severity::failure, verdict.seen.substr(skipped));
  }
  failure.severity = Diagnostic::Severity::failure;
  const Clause clause = verdict.file->clause;
  failure.notes = {fmt::format("{}: {}", clause->source, clause->sentence),
                   "the C file that shows it is " + verdict.c_file};
  return failure;
}

std::string painted(Compliance compliance, Style style) {
  const std::string word = fmt::format("{:<14}", name_of(compliance));
  return compliance == Compliance::conforms   ? style.green(word)
         : compliance == Compliance::violates ? style.red(word)
                                              : style.yellow(word);
}

std::string indented(const std::string& profile) {
  std::string text;
  for (const Source file("", profile); const Span line : file.lines()) {
    text += line.empty() ? "\n" : fmt::format("  {}\n", file.text(line));
  }
  return text;
}

boost::json::object to_json(const ClauseVerdict& verdict, const CTextOf& c_text) {
  std::string word(name_of(verdict.compliance));
  std::ranges::replace(word, ' ', '_');
  const Clause clause = verdict.file->clause;
  boost::json::object object = {
      {"clause", clause->id}, {"source", clause->source}, {"sentence", clause->sentence},
      {"verdict", word},      {"seen", verdict.seen},     {"file", verdict.file->source.name()},
      {"line", verdict.line}, {"c_file", verdict.c_file},
  };
  if (verdict.compliance == Compliance::violates) object["c_text"] = c_text(*verdict.file);
  return object;
}

}  // namespace

std::vector<RunResult> as_results(const Conformance& system) {
  std::vector<RunResult> results;
  for (const ClauseVerdict& verdict : system.clauses) {
    RunResult& result =
        results.emplace_back(RunResult{std::string(verdict.file->clause->id), system.system});
    if (verdict.compliance == Compliance::violates) {
      result.verdict = Verdict::failed;
      result.diagnostics = {describe_violation(verdict)};
    } else if (verdict.compliance != Compliance::conforms) {
      result.verdict = Verdict::skipped;
      result.diagnostics = {Diagnostic::about(
          result.file, fmt::format("{}: {}", name_of(verdict.compliance), verdict.seen))};
      result.diagnostics[0].severity = Diagnostic::Severity::note;
    }
  }
  if (system.is_cut_short()) {
    results.push_back(broken(Diagnostic::about(system.system, warning_about(system))));
  }
  return results;
}

std::string totals_of(const Conformance& system) {
  using enum Compliance;
  return fmt::format("{} conform, {} violate, {} unsupported, {} could not tell",
                     system.count(conforms), system.count(violates), system.count(unsupported),
                     system.count(could_not_tell));
}

std::string warning_about(const Conformance& system) {
  if (!system.is_cut_short()) return "";
  return fmt::format(
      "the log is cut short or damaged: it lacks {} of the results that it announces", system.lost);
}

void write_conformance_text(std::ostream& out, const Conformance& system, Style style) {
  for (const ClauseVerdict& verdict : system.clauses) {
    const bool has_reason = verdict.compliance == Compliance::unsupported ||
                            verdict.compliance == Compliance::could_not_tell;
    out << painted(verdict.compliance, style) << "  " << verdict.file->clause->id
        << (has_reason ? ": " + verdict.seen : "") << '\n';
  }
  out << "\nIts answers to what the standard leaves open, as a profile file:\n\n"
      << indented(system.profile) << '\n';
  for (const ClauseVerdict& verdict : system.clauses) {
    if (verdict.compliance != Compliance::violates) continue;
    out << style.red("violates ") << style.bold(std::string(verdict.file->clause->id)) << '\n'
        << render(describe_violation(verdict), style) << '\n';
  }
  if (system.is_cut_short()) out << style.yellow("warning: ") << warning_about(system) << '\n';
  out << fmt::format("{}, with a tolerance of {}: {}\n", printable(system.system),
                     format_duration(system.tolerance), totals_of(system));
}

void write_conformance_json(std::ostream& out, std::span<const Conformance> systems,
                            const CTextOf& c_text) {
  using enum Compliance;
  boost::json::array all;
  for (const Conformance& system : systems) {
    boost::json::array clauses;
    for (const ClauseVerdict& verdict : system.clauses) clauses.push_back(to_json(verdict, c_text));
    all.push_back(boost::json::object{{"system", printable(system.system)},
                                      {"conforms", system.count(conforms)},
                                      {"violates", system.count(violates)},
                                      {"unsupported", system.count(unsupported)},
                                      {"could_not_tell", system.count(could_not_tell)},
                                      {"lost", system.lost},
                                      {"tolerance_ns", system.tolerance.ns()},
                                      {"clauses", std::move(clauses)},
                                      {"profile", system.profile}});
  }
  out << boost::json::object{{"systems", std::move(all)}} << '\n';
}

}  // namespace timersim
