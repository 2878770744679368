// Does a job on the kernel that this process runs on: chooses the profile, skips what cannot run
// there, and retries a run that was late.
#include <algorithm>
#include <sstream>
#include <system_error>

#include "tools/checker/update/update.h"
#include "tools/commands/document.h"
#include "tools/commands/real/machines.h"
#include "tools/language/format.h"
#include "tools/language/parser.h"
#include "tools/machines/host/agent.h"
#include "tools/machines/host/host.h"
#include "tools/machines/host/latency_filter.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/trace_view.h"

namespace timersim {
namespace {

constexpr int kMostTries = 5;

// A file for plain `linux` is for any Linux 6, unless the model says that the version matters.
bool is_meant_for(const Source& source, const Profile& kernel) {
  const std::vector<const Profile*> named = profiles_of(source);
  if (std::ranges::count(named, &kernel) > 0) return true;
  const Profile& newest = all_profiles().front();
  return named == std::vector{&newest} &&
         (holds_on_model(source, kernel) || !holds_on_model(source, newest));
}

Diagnostic remark(const RunResult& result, Diagnostic::Severity severity, const std::string& text) {
  Diagnostic diagnostic = Diagnostic::about(result.file, text);
  diagnostic.severity = severity;
  return diagnostic;
}

RealResult skipped(RealResult result, const std::string& why) {
  result.verdict = Verdict::skipped;
  result.diagnostics = {remark(result, Diagnostic::Severity::note, why)};
  return result;
}

bool is_unmet_expect_killed(const Failure& failure) {
  return failure.kind == Failure::Kind::no_event &&
         std::get<Expect>(failure.statement->action).kind == Expect::Kind::killed;
}

// One try at a job, which may take several runs.
class Attempt {
 public:
  Attempt(const RealJob& job, const RunningKernel& kernel, const Plan& plan, RealResult& result)
      : job_(job), kernel_(kernel), plan_(plan), result_(result) {}

  // Gives how late the controller was. A check that passed counts as on time.
  Duration make(Scenario& scenario) {
    switch (job_.kind) {
      case RealJob::Kind::check: return check(scenario) ? 0_ns : lateness_;
      case RealJob::Kind::update: update(scenario); break;
      case RealJob::Kind::trace: trace(scenario); break;
    }
    return lateness_;
  }

  // Whether the result depends on how a child died, and that could not be seen.
  bool lacks_evidence() const { return lacks_evidence_; }

 private:
  std::optional<Failure> run(Scenario& scenario, RunListener& listener) {
    scenario.tolerance = job_.tolerance;
    RealRun run = run_on_kernel(scenario, kernel_, plan_, listener);
    lateness_ = std::max(lateness_, run.lateness);
    const bool needs_deaths =
        job_.kind == RealJob::Kind::update || (run.failure && is_unmet_expect_killed(*run.failure));
    if (run.missed_an_end && needs_deaths && plan_.kills_a_process) lacks_evidence_ = true;
    return std::move(run.failure);
  }

  bool check(Scenario& scenario) {
    RunListener nobody;
    std::optional<Failure> failure = run(scenario, nobody);
    if (!failure) return true;
    result_.verdict = Verdict::failed;
    result_.diagnostics.push_back(describe_failure(*scenario.source, std::move(*failure)));
    result_.diagnostics.back().notes.push_back(
        "the tolerance was " + format_duration(job_.tolerance) + ", and the controller fell " +
        format_duration(lateness_) + " behind");
    return false;
  }

  void update(Scenario& scenario) {
    const Source& source = *scenario.source;
    const Profile& profile = scenario.config.profile;
    const Source updated(
        source.name(),
        update_expectations(source, profile, [&](Scenario& draft, RunListener& recording) {
          LatencyFilter filter(draft, recording);
          return run(draft, filter);
        }));
    RunListener nobody;
    if (auto rewritten = parse(updated, profile); rewritten && !run(*rewritten, nobody)) {
      if (updated.text() != source.text()) result_.output = updated.text();
    } else if (!check(scenario)) {
      result_.diagnostics.back().notes.emplace_back(
          "not updated: with its expectations rewritten, it would still not pass");
    }
  }

  void trace(Scenario& scenario) {
    std::ostringstream out;
    TraceView view(scenario, job_.trace, out, /*is_simulated=*/false);
    if (run(scenario, view)) result_.verdict = Verdict::failed;
    result_.output = out.str();
  }

  const RealJob& job_;
  const RunningKernel& kernel_;
  const Plan& plan_;
  RealResult& result_;
  Duration lateness_;
  bool lacks_evidence_ = false;
};

// A run in which the controller fell behind the script says nothing about the kernel, so it is
// tried again. A guest is deterministic, so it gets one try.
RealResult retry_while_late(const RealJob& job, RealResult blank, Scenario& scenario,
                            const RunningKernel& kernel, const Plan& plan) {
  const Duration allowed =
      kernel.is_guest ? job.tolerance : std::min(Duration(job.tolerance.ns() / 2), plan.margin);
  for (int tries = 1;; ++tries) {
    RealResult result = blank;
    Attempt attempt(job, kernel, plan, result);
    const Duration lateness = attempt.make(scenario);
    if (attempt.lacks_evidence()) {
      return skipped(blank, "a child was reaped automatically, so how it died cannot be seen");
    }
    if (lateness <= allowed) return result;
    const std::string excuse = "the controller fell " + format_duration(lateness) + " behind";
    if (tries == kMostTries || kernel.is_guest) {
      return skipped(blank, "the machine is too slow for this tolerance: " + excuse);
    }
    blank.diagnostics.push_back(
        remark(blank, Diagnostic::Severity::warning, excuse + ", so it tried again"));
  }
}

RealResult do_job(const RealJob& job, const Source& source, const RunningKernel& kernel) {
  const Profile& profile = job.profile != nullptr ? *job.profile : *kernel.profile;
  const RealResult blank{{source.name(), std::string(profile.name)}};
  const bool fits = job.profile != nullptr || is_meant_for(source, profile);
  Profile as_built = profile;
  as_built.hz.value = (1_s + Duration(kernel.tick.ns() / 2)) / kernel.tick;
  auto scenario = load_scenario(source, fits ? as_built : *profiles_of(source).front());
  if (!scenario) return {{blank.file, blank.profile, Verdict::broken, false, scenario.error()}};
  if (!fits) return skipped(blank, "it is for another system");

  if (as_built.hz != profile.hz.value && holds_on_model(source, profile) &&
      !holds_on_model(source, as_built)) {
    return skipped(blank, "this kernel's tick is " + format_duration(kernel.tick));
  }
  const Plan plan = plan_run(*scenario, kernel);
  if (plan.reason_to_skip) return skipped(blank, *plan.reason_to_skip);
  try {
    return retry_while_late(job, blank, *scenario, kernel, plan);
  } catch (const std::system_error& error) {
    return {broken(
        Diagnostic::about(blank.file, std::string("cannot run on this kernel: ") + error.what()))};
  }
}

}  // namespace

std::vector<RealResult> run_on_this_kernel(const std::vector<Source>& sources, const RealJob& job,
                                           bool is_guest) {
  const RunningKernel kernel = RunningKernel::find(is_guest);
  std::vector<RealResult> results;
  results.reserve(sources.size());
  for (const Source& source : sources) results.push_back(do_job(job, source, kernel));
  return results;
}

void resume_process_under_test(std::span<char*> arguments) { resume_if_under_test(arguments); }

}  // namespace timersim
