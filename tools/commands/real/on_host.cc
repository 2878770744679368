// Does a job on the kernel that this process runs on: measures it, skips what cannot run there,
// and retries a run that was late.
#include <algorithm>
#include <sstream>
#include <system_error>

#include "tools/analysis/detect/measured_linux.h"
#include "tools/analysis/fuzz/sightings.h"
#include "tools/checker/update/update.h"
#include "tools/commands/document.h"
#include "tools/commands/real/machines.h"
#include "tools/language/encoding.h"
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
      case RealJob::Kind::observe: observe(scenario); break;
      default: trace(scenario); break;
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
    // Scenarios keep half a tick between a computation's end, or a CPU deadline, and a tick.
    const bool may_have_met_another_tick = run.drift > Duration(kernel_.tick.ns() * 3 / 8);
    if (job_.kind == RealJob::Kind::check && !kernel_.is_guest && may_have_met_another_tick) {
      lateness_ = std::max(lateness_, run.drift);
    }
    const bool needs_deaths =
        job_.kind == RealJob::Kind::update || (run.failure && is_unmet_expect_killed(*run.failure));
    if (run.missed_an_end && needs_deaths && plan_.kills_a_process) lacks_evidence_ = true;
    if (run.missed_an_end && job_.kind == RealJob::Kind::observe) lacks_evidence_ = true;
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
    const Source updated = source.with_text(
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

  void observe(Scenario& scenario) {
    Sightings sightings(scenario);
    run(scenario, sightings);
    result_.output = sightings.text();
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
      return skipped(blank, kernel.shows_fatal_signals
                                ? "a child was reaped automatically, so how it died cannot be seen"
                                : "this system's /proc does not show how a process died");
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

int64_t hz_of(const RunningKernel& kernel) {
  return (1_s + Duration(kernel.tick.ns() / 2)) / kernel.tick;
}

// Probes go through plan_run() like any file, so none sets a host's clock.
ProbedSystem for_probing(const RunningKernel& kernel) {
  const auto run = [&](Scenario& probe, RunListener& listener) -> std::optional<std::string> {
    probe.tolerance = 1_s;
    const Plan plan = plan_run(probe, kernel);
    if (plan.reason_to_skip) return plan.reason_to_skip;
    try {
      run_on_kernel(probe, kernel, plan, listener);
    } catch (const std::system_error& error) {
      return error.what();
    }
    return std::nullopt;
  };
  return {kernel.shows_tick ? std::optional(hz_of(kernel)) : std::nullopt, kernel.highres, run,
          kernel.preempt_rt};
}

// A process has one kernel, so it is measured once, when that is first needed.
const MeasuredLinux& measured(const RunningKernel& kernel) {
  static const MeasuredLinux once(measure_linux_6_rules(for_probing(kernel)));
  return once;
}

RealResult describe_profile(RealJob::Kind kind, const RunningKernel& kernel) {
  const Source nothing("kernel", "wait 0");
  Profile as_built = all_profiles().front();
  as_built.hz.value = hz_of(kernel);
  as_built.highres.value = kernel.highres;
  Scenario trial = parse(nothing, as_built).value();
  RunListener nobody;
  const ProbedSystem system = for_probing(kernel);
  if (const auto obstacle = system.run(trial, nobody))
    return skipped({{nothing.name()}}, *obstacle);
  if (kind == RealJob::Kind::identify) {
    return {{nothing.name()}, write_profile_file(measured(kernel).profile())};
  }
  const Findings findings = measure_all_rules(system);
  const std::string title = printable(kernel.label) + ", as measured";
  return {{nothing.name()}, write_findings(findings, nearest_linux_6(findings), title)};
}

RealResult do_job(const RealJob& job, const Source& source, const RunningKernel& kernel) {
  if (job.kind >= RealJob::Kind::detect) return describe_profile(job.kind, kernel);
  const Profile& profile = job.profile != nullptr ? *job.profile : measured(kernel).profile();
  const RealResult blank{{source.name(), std::string(profile.name)}};
  const auto wrong = [&](const std::vector<Diagnostic>& mistakes) {
    return RealResult{{blank.file, blank.profile, Verdict::broken, false, mistakes}};
  };
  if (job.profile == nullptr) {
    const auto as_written = load_scenario(source, *profiles_of(source).front());
    if (!as_written) return wrong(as_written.error());
    if (const auto reason = measured(kernel).reason_to_skip(source)) return skipped(blank, *reason);
  }
  Profile as_built = profile;
  as_built.hz.value = hz_of(kernel);
  auto scenario = load_scenario(source, as_built);
  if (!scenario) return wrong(scenario.error());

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
  static const RunningKernel kernel = RunningKernel::find(is_guest);
  std::vector<RealResult> results;
  results.reserve(sources.size());
  for (const Source& source : sources) results.push_back(do_job(job, source, kernel));
  return results;
}

void resume_process_under_test(std::span<char*> arguments) { resume_if_under_test(arguments); }

}  // namespace timersim
