#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/cli/limit_options.h"
#include "tools/commands/compare.h"

namespace timersim {
namespace {

ExitCode compare_file(const Arguments& arguments, Console& console) {
  const RunLimits limits = limits_from(arguments);
  const std::vector<const Profile*> profiles = arguments.profiles();
  if (profiles.size() == 1) throw UsageError{"give two or more profiles, or none to compare all"};
  const auto document = read_document(arguments.single_operand("scenario file"), console.in);
  if (!document) return report_mistakes(console, {document.error()});
  const auto status = compare_source(document->source, {profiles, limits}, console.out);
  return status ? *status : report_mistakes(console, status.error());
}

}  // namespace

Command compare_command() {
  return {
      "compare",
      "FILE",
      "show where systems differ on a scenario, and by which rule",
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
