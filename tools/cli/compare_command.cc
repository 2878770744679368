#include "tools/analysis/comparison.h"
#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/cli/limit_options.h"
#include "tools/views/comparison_view.h"

namespace timersim {
namespace {

ExitCode compare_file(const Arguments& arguments, Console& console) {
  const LimitOptions limits = LimitOptions::from(arguments);
  std::vector<const Profile*> profiles = arguments.profiles();
  if (profiles.size() == 1) throw UsageError{"give two or more profiles, or none to compare all"};
  if (profiles.empty()) {
    for (const Profile& profile : all_profiles()) profiles.push_back(&profile);
  }
  const auto document = read_document(arguments.single_operand("scenario file"), console.in);
  if (!document) return complain(console, {document.error()});
  for (const Profile* profile : profiles) {
    auto scenario = load_scenario(document->source, *profile);
    if (scenario) continue;
    if (profile != profiles.front()) {
      scenario.error().front().notes.push_back("on profile " + std::string(profile->name));
    }
    return complain(console, scenario.error());
  }
  const Comparison comparison = compare(document->source, profiles, [&](Scenario& scenario) {
    limits.apply_for_recording(scenario);
  });
  write_comparison(console.out, comparison);
  return comparison.cut_short ? ExitCode::failed : ExitCode::held;
}

}  // namespace

Command compare_command() {
  return {
      "compare",
      "FILE",
      "show where systems part ways on a scenario, and by which rule",
      {
          {"profile", "NAME", "a system to compare; repeat it (default: all)"},
          kMaxStepsOption,
          kMaxThreadsOption,
          kMaxTimersOption,
      },
      "  timersim compare mine.tsim --profile linux --profile linux-6.1\n"
      "  timersim compare mine.tsim\n",
      compare_file,
  };
}

}  // namespace timersim
