#include <algorithm>
#include <thread>
#include <utility>

#include "tools/cli/check_files.h"
#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/cli/known_failures.h"
#include "tools/cli/limit_options.h"
#include "tools/cli/parallel.h"
#include "tools/cli/real_options.h"

namespace timersim {
namespace {

ExitCode run(const Arguments& arguments, Console& console) {
  const std::optional<RealOptions> real = real_options_if_asked(arguments);
  const std::string format = arguments.choice("format", report_formats());
  const auto jobs = arguments.positive_number("jobs").value_or(std::thread::hardware_concurrency());
  const CheckOptions options{.profiles = arguments.profiles(),
                             .limits = limits_from(arguments),
                             .update = arguments.has("update"),
                             .portability = arguments.has("portability")};
  const std::vector<std::string> files = find_scenarios(arguments.operands);
  if (options.update && std::ranges::count(files, kStandardInput) > 0) {
    throw UsageError{"--update rewrites files, so it cannot take standard input"};
  }
  KnownFailures known_failures;
  if (const auto path = arguments.text("known-failures")) {
    const auto list = read_document(*path, console.in);
    if (!list) return report_mistakes(console, {list.error()});
    known_failures = KnownFailures(list->source);
  }

  std::vector<std::vector<RunResult>> by_file(files.size());
  std::vector<RunResult> results;
  const bool in_guest = real && real->kernel_image;
  const std::vector<RunResult> of_one_boot =
      in_guest ? check_files_on_real_kernel(files, console.in, *real) : results;
  const auto work = [&](size_t i) {
    by_file[i] = in_guest ? std::vector{of_one_boot[i]}
                 : real   ? check_files_on_real_kernel({&files[i], 1}, console.in, *real)
                          : check_file(files[i], console.in, options);
  };
  const auto deliver = [&](size_t i) {
    for (RunResult& result : by_file[i]) {
      known_failures.excuse(result);
      if (format == "text") write_text_result(console.out, result, console.style);
      // A mistake is seen even when the report goes into a file.
      if (result.verdict == Verdict::broken && !console.err_is_out) console.err << result.details();
      results.push_back(std::move(result));
    }
    console.out.flush();
  };
  // Runs on a real kernel would disturb one another.
  for_each_in_parallel(files.size(), real ? 1 : jobs, work, deliver);

  return finish_report(results, format, console.out);
}

}  // namespace

Command run_command() {
  return {
      "run",
      "PATH...",
      "check scenarios: files, folders, or - for standard input",
      {
          {"profile", "NAME", "run on this profile, whatever the file says; can be repeated"},
          kOnOption,
          kKernelOption,
          kToleranceOption,
          {"format", "FORMAT", "text, tap, junit or json"},
          {"update", "", "rewrite each file's expectations from what happened"},
          {"portability", "", "warn where a run depends on something that POSIX leaves open"},
          {"known-failures", "FILE",
           "scenarios listed there may fail; one that passes is reported"},
          kMaxStepsOption,
          kMaxThreadsOption,
          kMaxTimersOption,
          {"jobs,j", "N", "check this many files at once (default: one for each CPU)"},
      },
      "  timersim run scenarios/\n"
      "  timersim run --profile linux-6.1 --format tap scenarios/alarm\n"
      "  echo 'alarm(5) = 0' | timersim run -\n"
      "  timersim run --update mine.tsim\n",
      run,
  };
}

}  // namespace timersim
