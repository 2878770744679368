#include "tools/cli/check_file.h"

#include <algorithm>
#include <utility>

#include "tools/analysis/portability.h"
#include "tools/checker/update/update.h"
#include "tools/classroom/quiz/marking.h"
#include "tools/cli/files.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/history.h"

namespace timersim {
namespace {

using Results = std::vector<RunResult>;

Diagnostic explain(Scenario& scenario, Failure failure) {
  const bool is_endless = failure.kind == Failure::Kind::limit_reached;
  Diagnostic diagnostic = describe_failure(*scenario.source, std::move(failure));
  // Runs repeat exactly, so only one that fails need pay for a trace. An endless one is not worth
  // the wait.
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
  for (const auto& [point, where] : watch.findings()) {
    result.diagnostics.push_back(Diagnostic::at(
        *scenario.source, where, Diagnostic::Severity::warning, statement_of(point)));
    result.diagnostics.back().notes = practice_on(point);
  }
  if (failure) {
    is_endless = failure->kind == Failure::Kind::limit_reached;
    result.verdict = Verdict::failed;
    result.diagnostics.push_back(explain(scenario, std::move(*failure)));
  }
  return result;
}

RunResult not_run(const Source& source, const Profile& profile) {
  Diagnostic why =
      Diagnostic::about(source.name(), "not run, since it reached a limit on another profile");
  why.severity = Diagnostic::Severity::failure;
  return {source.name(), std::string(profile.name), Verdict::failed, false, {why}};
}

Results check_source(const Source& source, const std::vector<const Profile*>& profiles,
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

Results update_document(const Document& document, const std::vector<const Profile*>& profiles,
                        const CheckOptions& options) {
  const Source& source = document.source;
  std::optional<Failure> limit;
  const Source updated(source.name(), updated_text(source, *profiles.front(), options, limit));
  Results results = check_source(updated, profiles, options);
  if (!all_passed(results)) {
    return refuse_update(
        updated.text() == source.text() ? results : check_source(source, profiles, options),
        results, limit);
  }
  if (updated.text() == source.text()) return results;
  const auto written = replace_file(source.name(), encode(updated.text(), document.encoding));
  if (!written) return {broken(written.error())};
  for (RunResult& result : results) result.updated = true;
  return results;
}

}  // namespace

Results check_file(const std::string& path, std::istream& standard_input,
                   const CheckOptions& options) {
  const auto document = read_document(path, standard_input);
  if (!document) return {broken(document.error())};
  if (is_sheet(document->source)) {
    if (options.update) {
      return {broken(
          Diagnostic::about(path, "this is a quiz sheet, so --update leaves its answers alone"))};
    }
    if (options.profiles.empty()) return {mark(document->source)};
  }
  const auto profiles = options.profiles.empty() ? profiles_of(document->source) : options.profiles;
  return options.update ? update_document(*document, profiles, options)
                        : check_source(document->source, profiles, options);
}

}  // namespace timersim
