#include "tools/commands/check.h"

#include <algorithm>
#include <utility>

#include "tools/analysis/portability.h"
#include "tools/checker/update/update.h"
#include "tools/classroom/quiz/marking.h"
#include "tools/commands/document.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/history.h"

namespace timersim {
namespace {

using Results = std::vector<RunResult>;

Diagnostic describe_with_history(Scenario& scenario, Failure failure) {
  const bool is_endless = failure.kind == Failure::Kind::limit_reached;
  Diagnostic diagnostic = describe_failure(*scenario.source, std::move(failure));
  // Tracing is slow and runs are deterministic, so only a failed run is repeated with a trace. One
  // that reached a limit would take too long.
  if (!is_endless) {
    scenario.limits.cpu_time.reset();
    History history(scenario);
    simulate(scenario, history, &history);
    diagnostic.history = history.lines();
  }
  return diagnostic;
}

RunResult check_scenario(Scenario& scenario, bool portability, bool& is_endless) {
  RunResult result{scenario.source->name(), std::string(scenario.config.profile.name)};
  RunListener nobody;
  PortabilityWatch watch(scenario);
  auto failure = portability ? simulate(scenario, watch, &watch) : simulate(scenario, nobody);
  for (const auto& [point, where, call] : watch.findings()) {
    result.diagnostics.push_back(Diagnostic::at(
        *scenario.source, where, Diagnostic::Severity::warning, statement_of(point)));
    result.diagnostics.back().notes = practice_on(point);
  }
  if (failure) {
    is_endless = failure->kind == Failure::Kind::limit_reached;
    result.verdict = Verdict::failed;
    result.diagnostics.push_back(describe_with_history(scenario, std::move(*failure)));
  }
  return result;
}

RunResult not_run(const Source& source, const Profile& profile) {
  Diagnostic why =
      Diagnostic::about(source.name(), "not run, since it reached a limit on another profile");
  why.severity = Diagnostic::Severity::failure;
  return {source.name(), std::string(profile.name), Verdict::failed, false, {why}};
}

Results check_on_profiles(const Source& source, const std::vector<const Profile*>& profiles,
                          const CheckOptions& options) {
  Results results;
  bool is_endless = false;
  for (const Profile* profile : profiles) {
    // Reaching the usual limits takes seconds each time.
    if (is_endless && !options.limits.max_steps) {
      results.push_back(not_run(source, *profile));
      continue;
    }
    auto scenario = load_scenario(source, *profile);
    if (!scenario) {
      return {
          {source.name(), std::string(profile->name), Verdict::broken, false, scenario.error()}};
    }
    options.limits.apply(*scenario);
    const bool asked_for_standard = !options.profiles.empty() && profile->name == kStandardProfile;
    results.push_back(
        check_scenario(*scenario, options.portability || asked_for_standard, is_endless));
  }
  return results;
}

bool all_passed(const Results& results) {
  return std::ranges::count(results, Verdict::passed, &RunResult::verdict) == std::ssize(results);
}

// `limit` is set if the last run reached one.
std::string updated_text(const Source& source, const Profile& profile, const CheckOptions& options,
                         std::optional<Failure>& limit) {
  bool was_endless = false;
  return update_expectations(source, profile, [&](Scenario& scenario, RunListener& listener) {
    // Only one endless wait is followed to the full limit, which takes seconds.
    was_endless ? options.limits.apply_for_recording(scenario)
                : options.limits.apply_for_updating(scenario);
    std::optional<Failure> failure = simulate(scenario, listener);
    limit = failure && failure->kind == Failure::Kind::limit_reached ? failure : std::nullopt;
    was_endless = was_endless || limit;
    return failure;
  });
}

// The results for the file as it is, with what would still have been wrong after the update.
Results refuse_update(Results before, const Results& after, const std::optional<Failure>& limit) {
  const auto obstacle =
      std::ranges::find_if(after, [](auto& r) { return r.verdict != Verdict::passed; });
  const std::string note =
      limit ? "not updated: the run could not be followed to its end (" + limit->message + ")"
            : "not updated: with its expectations rewritten, it would not pass on " +
                  obstacle->profile + " (" + obstacle->reason() + ")";
  for (RunResult& result : before) {
    if (result.verdict == Verdict::failed) result.diagnostics.back().notes.push_back(note);
  }
  if (all_passed(before)) {
    before.front().diagnostics.push_back({Diagnostic::Severity::warning, before.front().file});
    before.front().diagnostics.back().message = note;
  }
  return before;
}

CheckedFile update_source(const Source& source, const std::vector<const Profile*>& profiles,
                          const CheckOptions& options) {
  std::optional<Failure> limit;
  const Source updated = source.with_text(updated_text(source, *profiles.front(), options, limit));
  const bool changed = updated.text() != source.text();
  Results results = check_on_profiles(updated, profiles, options);
  if (!all_passed(results)) {
    return {refuse_update(changed ? check_on_profiles(source, profiles, options) : results, results,
                          limit)};
  }
  if (!changed) return {results};
  for (RunResult& result : results) result.updated = true;
  return {results, updated.text()};
}

}  // namespace

CheckedFile check_source(const Source& source, const CheckOptions& options) {
  if (is_sheet(source)) {
    if (options.update) {
      return {Results{broken(Diagnostic::about(
          source.name(), "this is a quiz sheet, so --update leaves its answers alone"))}};
    }
    if (options.profiles.empty()) return {Results{mark(source)}};
  }
  const auto profiles = options.profiles.empty() ? profiles_of(source) : options.profiles;
  if (options.update) return update_source(source, profiles, options);
  return {check_on_profiles(source, profiles, options)};
}

const std::vector<std::string>& report_formats() {
  static const std::vector<std::string> formats = {"text", "tap", "junit", "json"};
  return formats;
}

ExitCode finish_report(std::span<const RunResult> results, std::string_view format,
                       std::ostream& out) {
  const Summary summary(results);
  if (format == "text") write_text_summary(out, summary);
  if (format == "tap") write_tap(out, results);
  if (format == "junit") write_junit(out, results);
  if (format == "json") write_json(out, results);
  if (summary.broken > 0) return ExitCode::wrong_input;
  return summary.failed > 0 ? ExitCode::failed : ExitCode::ok;
}

}  // namespace timersim
