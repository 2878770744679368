#include "tools/commands/lessons.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/analysis/explore/exploration.h"
#include "tools/commands/check.h"
#include "tools/language/format.h"
#include "tools/language/parser.h"
#include "tools/language/root_cause.h"
#include "tools/views/exploration_view.h"

namespace timersim {
namespace {

// Far more than any lesson takes, and few enough to wait for.
constexpr int64_t kMostRunsOfAnAttempt = 2'000;

std::optional<std::string> find_race(const Source& attempt, Duration delay,
                                     const RunLimits& limits) {
  const Exploration found = explore(
      attempt, *profiles_of(attempt).front(),
      {delay, kMostRunsOfAnAttempt, [&](Scenario& one) { limits.apply_for_recording(one); }});
  if (found.holds()) return std::nullopt;
  const Account* const breaking = found.first_breaking();
  if (breaking == nullptr) return "the file has too many possible runs to search them all";
  return fmt::format("the file passes, but breaks with up to {} of delay. {}",
                     format_duration(delay), breaking_sentence(*breaking));
}

}  // namespace

RunResult check_exercise(const Exercise& exercise, const Source& attempt, const RunLimits& limits) {
  const std::vector<RunResult> runs =
      check_source(attempt, {.profiles = profiles_of(attempt), .limits = limits}).results;
  const auto failed =
      std::ranges::find_if(runs, [](auto& run) { return run.verdict != Verdict::passed; });
  if (failed != runs.end()) return *failed;

  RunResult result = runs.front();
  const auto object = [&](std::optional<Span> where, const std::string& message) {
    constexpr auto kFailure = Diagnostic::Severity::failure;
    result.verdict = Verdict::failed;
    result.diagnostics.push_back(where ? Diagnostic::at(attempt, *where, kFailure, message)
                                       : Diagnostic::about(attempt.name(), message));
    result.diagnostics.back().severity = kFailure;
  };
  for (const std::string& piece : exercise.without) {
    if (const auto where = find_code(attempt, piece))
      object(where, fmt::format("the exercise is to be done without '{}'", piece));
  }
  for (const std::string& piece : exercise.needs) {
    if (find_code(attempt, piece)) continue;
    const bool has_blank = piece.find(kBlank) != std::string::npos;
    object({}, fmt::format("the exercise needs a line with '{}'{}", piece,
                           has_blank ? ", and one exact value for each '?'" : ""));
  }
  if (result.verdict == Verdict::passed && exercise.delay) {
    if (const auto race = find_race(attempt, *exercise.delay, limits)) object({}, *race);
  }
  return result;
}

}  // namespace timersim
