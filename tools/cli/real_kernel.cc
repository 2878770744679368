#include "tools/cli/real_kernel.h"

#include <algorithm>
#include <sstream>
#include <system_error>

#include "tools/cli/check_file.h"
#include "tools/cli/files.h"
#include "tools/guest/guest.h"
#include "tools/host/host.h"
#include "tools/script/format.h"
#include "tools/script/parser.h"
#include "tools/script/spelling.h"
#include "tools/script/value_parser.h"
#include "tools/simulator/simulator.h"

namespace timersim {
namespace {

constexpr int kMostTries = 5;

bool holds_on_model(const Source& source, const Profile& profile) {
  auto scenario = parse(source, profile);
  if (!scenario) return false;
  scenario->config.max_steps = kMaxStepsWhenRecording;
  RunListener nobody;
  return !simulate(*scenario, nobody);
}

// A file for plain `linux` is for any Linux 6, unless the model says that the version matters.
bool is_meant_for(const Source& source, const Profile& kernel) {
  const std::vector<const Profile*> named = profiles_of(source);
  if (std::ranges::count(named, &kernel) > 0) return true;
  const Profile& newest = all_profiles().front();
  return named == std::vector{&newest} &&
         (holds_on_model(source, kernel) || !holds_on_model(source, newest));
}

RunResult skipped(RunResult result, const std::string& why) {
  result.verdict = Verdict::skipped;
  result.diagnostics = {Diagnostic::about(result.file, why)};
  result.diagnostics.back().severity = Diagnostic::Severity::note;
  return result;
}

// A failure counts only if the controller kept up with the script. Another try in a guest would go
// the same way.
RunResult try_until_fair(RunResult result, const Scenario& scenario, const RunningKernel& kernel,
                         const Plan& plan) {
  for (int tries = 1;; ++tries) {
    RunListener nobody;
    RealRun run = run_on_kernel(scenario, kernel, plan, nobody);
    if (!run.failure) return result;
    const std::string lateness = "the controller fell " + format_duration(run.lateness) + " behind";
    if (run.lateness * (kernel.is_guest ? 1 : 2) <= scenario.tolerance) {
      result.verdict = Verdict::failed;
      result.diagnostics.push_back(describe_failure(*scenario.source, std::move(*run.failure)));
      result.diagnostics.back().notes.push_back(
          "the tolerance was " + format_duration(scenario.tolerance) + ", and " + lateness);
      return result;
    }
    if (tries == kMostTries || kernel.is_guest)
      return skipped(result, "the machine is too slow for this tolerance: " + lateness);
    result.diagnostics.push_back(Diagnostic::about(result.file, lateness + ", so it tried again"));
    result.diagnostics.back().severity = Diagnostic::Severity::warning;
  }
}

RunResult check_on_kernel(const Source& source, const RunningKernel& kernel,
                          const RealOptions& options) {
  const Profile& profile = options.profile != nullptr ? *options.profile : *kernel.profile;
  RunResult result{source.name(), std::string(profile.name)};
  const bool fits = options.profile != nullptr || is_meant_for(source, profile);
  Profile as_built = profile;
  as_built.hz.value = (1_s + Duration(kernel.tick.ns() / 2)) / kernel.tick;
  auto scenario = load_scenario(source, fits ? as_built : *profiles_of(source).front());
  if (!scenario) return {result.file, result.profile, Verdict::broken, false, scenario.error()};
  if (!fits) return skipped(result, "it is for another system");

  if (as_built.hz != profile.hz.value && holds_on_model(source, profile) &&
      !holds_on_model(source, as_built)) {
    return skipped(result, "this kernel's tick is " + format_duration(kernel.tick));
  }
  const Plan plan = plan_run(*scenario, kernel);
  if (plan.reason_to_skip) return skipped(result, *plan.reason_to_skip);
  scenario->tolerance = options.tolerance;
  try {
    return try_until_fair(result, *scenario, kernel, plan);
  } catch (const std::system_error& error) {
    return broken(
        Diagnostic::about(result.file, std::string("cannot run on this kernel: ") + error.what()));
  }
}

Duration parse_tolerance(const std::string& text) try {
  const Source source("", text);
  Tokens tokens(source);
  NameTable names;
  tokens.load(source.lines().front());
  const Duration tolerance = parse_duration({tokens, names, all_profiles().front()});
  if (!tokens.at(Token::Kind::end)) tokens.fail_expecting("nothing more");
  return tolerance;
} catch (const Mistake& mistake) {
  throw UsageError{"--tolerance: " + mistake.message};
}

// A job is a line with the tolerance and the profile, and then the scenario.
std::string make_job(const Source& source, const RealOptions& options) {
  return std::to_string(options.tolerance.ns()) + " " +
         std::string(options.profile != nullptr ? options.profile->name : "-") + "\n" +
         source.text();
}

// Fills in the results of those sources that want this kind of boot.
void check_in_guest(const std::vector<Source>& sources, const RealOptions& options, Boot boot,
                    std::vector<RunResult>& results) {
  std::vector<size_t> places;
  for (size_t i = 0; i < sources.size(); ++i) {
    const auto scenario = parse(sources[i], all_profiles().front());
    if ((!scenario || scenario->config.profile.highres) != boot.highres) continue;
    boot.jobs.push_back(make_job(sources[i], options));
    places.push_back(i);
  }
  if (places.empty()) return;
  const auto answers = run_in_guest(boot);
  if (!answers) throw UsageError{answers.error()};
  for (size_t job = 0; job < places.size(); ++job) {
    const std::string& file = sources[places[job]].name();
    const std::optional<RunResult> answer = read_json((*answers)[job], file);
    if (!answer) throw UsageError{"the guest's answer for " + file + " was garbled"};
    results[places[job]] = *answer;
  }
}

}  // namespace

RealOptions real_options(const Arguments& arguments, Duration usual_tolerance) {
  if (arguments.has("kernel") != same_word(arguments.text("on").value_or(""), "qemu")) {
    throw UsageError{"--on qemu and --kernel IMAGE go together"};
  }
  const auto profile = arguments.text("profile");
  const auto tolerance = arguments.text("tolerance");
  return {profile ? &profile_named(*profile) : nullptr,
          tolerance ? parse_tolerance(*tolerance) : usual_tolerance, arguments.text("kernel")};
}

std::vector<RunResult> check_on_real_kernel(const std::vector<Source>& sources,
                                            const RealOptions& options) {
  std::vector<RunResult> results(sources.size());
  if (options.kernel_image) {
    for (const bool highres : {true, false})
      check_in_guest(sources, options, {*options.kernel_image, highres}, results);
    return results;
  }
  const RunningKernel kernel = RunningKernel::find(/*is_guest=*/false);
  for (size_t i = 0; i < sources.size(); ++i)
    results[i] = check_on_kernel(sources[i], kernel, options);
  return results;
}

std::string answer_in_guest(const std::string& job) {
  int64_t tolerance = 0;
  std::string profile;
  std::istringstream(job) >> tolerance >> profile;
  const Source source("job", job.substr(job.find('\n') + 1));
  const RunResult result = check_on_kernel(source, RunningKernel::find(/*is_guest=*/true),
                                           {find_profile(profile), Duration(tolerance)});
  std::ostringstream json;
  write_json(json, {&result, 1});
  return json.str();
}

}  // namespace timersim
