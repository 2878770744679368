#include "tools/cli/command.h"
#include "tools/commands/profiles.h"

namespace timersim {
namespace {

ExitCode list_profiles(const Arguments& arguments, Console& console) {
  ProfilesOptions options{.markdown =
                              arguments.choice("format", {"text", "markdown"}) == "markdown"};
  if (!arguments.operands.empty()) options.name = arguments.single_operand("profile, or none");
  show_profiles(options, console.out);
  return ExitCode::ok;
}

}  // namespace

Command profiles_command() {
  return {
      "profiles",
      "[NAME]",
      "list the systems, or show one's rules and how each is known",
      {{"format", "FORMAT", "text, or markdown for a table of how they differ"}},
      "  timersim profiles aix\n"
      "  timersim profiles\n",
      list_profiles,
  };
}

}  // namespace timersim
