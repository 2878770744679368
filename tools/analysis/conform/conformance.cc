#include "tools/analysis/conform/conformance.h"

#include <algorithm>
#include <map>

#include "tools/analysis/conform/open_answers.h"
#include "tools/analysis/open_points.h"

namespace timersim {
namespace {

// A program is named for its path below whichever folder was exported.
bool is_result_of(const LogEntry& entry, const SuiteFile& file) {
  const std::string name = file.open_rule != nullptr ? "open-" + file.stem : file.stem;
  return (entry.scenario == name || entry.scenario.ends_with("conformance-" + name)) &&
         entry.clauses == (file.clause ? file.clause->id : "");
}

Compliance compliance_of(const LogEntry& entry) {
  return entry.verdict == "pass"          ? Compliance::conforms
         : entry.verdict == "fail"        ? Compliance::violates
         : entry.verdict == "unsupported" ? Compliance::unsupported
                                          : Compliance::could_not_tell;
}

// Of several runs of a file, a failure says most, and then a pass.
const LogEntry* find_result(const Log& log, const SuiteFile& file) {
  const auto weight = [](const LogEntry* entry) {
    return entry == nullptr ? 0 : entry->verdict == "fail" ? 3 : entry->verdict == "pass" ? 2 : 1;
  };
  const LogEntry* found = nullptr;
  for (const LogEntry& entry : log.entries) {
    if (is_result_of(entry, file) && weight(&entry) > weight(found)) found = &entry;
  }
  return found;
}

ClauseVerdict verdict_of(const SuiteFile& file, const LogEntry* entry) {
  if (entry == nullptr) {
    return {Compliance::could_not_tell, &file, file.stem + ".c", 0, "the log has no result for it"};
  }
  return {compliance_of(*entry), &file, entry->scenario + ".c", entry->line, entry->seen};
}

std::string open_answers_in(const Log& log, const std::string& system) {
  std::map<const SuiteFile*, std::string> taken;
  Findings findings;
  for (const SuiteFile& file : conformance_suite()) {
    if (file.open_rule == nullptr) continue;
    const LogEntry* const entry = find_result(log, file);
    if (entry != nullptr && entry->verdict == "pass") {
      taken[&file] = entry->took;
    } else {
      findings[file.open_rule].obstacle = verdict_of(file, entry).seen;
    }
  }
  findings.merge(find_open_answers(taken));
  return write_findings(findings, *find_profile(kStandardProfile), system);
}

}  // namespace

std::string_view name_of(Compliance compliance) {
  constexpr std::string_view kNames[] = {"unsupported", "conforms", "could not tell", "violates"};
  return kNames[static_cast<int>(compliance)];
}

int Conformance::count(Compliance compliance) const {
  return static_cast<int>(std::ranges::count(clauses, compliance, &ClauseVerdict::compliance));
}

Conformance judge_log(const Log& log, const std::string& system) {
  Conformance result{.system = system,
                     .profile = open_answers_in(log, system),
                     .lost = log.planned - std::min(log.planned, log.entries.size())};
  std::map<const ClauseText*, ClauseVerdict> verdicts;
  for (const SuiteFile& file : conformance_suite()) {
    const LogEntry* const entry = find_result(log, file);
    if (entry != nullptr) {
      ++result.results;
      result.tolerance = std::max(result.tolerance, entry->tolerance);
    }
    if (!file.clause) continue;
    const ClauseVerdict verdict = verdict_of(file, entry);
    ClauseVerdict& worst = verdicts.try_emplace(file.clause.operator->(), verdict).first->second;
    if (verdict.compliance > worst.compliance) worst = verdict;
  }
  for (auto& [clause, verdict] : verdicts) result.clauses.push_back(std::move(verdict));
  return result;
}

}  // namespace timersim
