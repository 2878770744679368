#include "tools/cli/command.h"
#include "tools/views/profile_view.h"

namespace timersim {
namespace {

ExitCode show_profiles(const Arguments& arguments, Console& console) {
  if (arguments.choice("format", {"text", "markdown"}) == "markdown") {
    if (!arguments.operands.empty())
      throw UsageError{"the markdown table is of all profiles: name none"};
    write_differences_page(console.out);
  } else if (arguments.operands.empty()) {
    write_profile_list(console.out);
  } else {
    write_profile(console.out, profile_named(arguments.single_operand("profile, or none")));
  }
  return ExitCode::held;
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
      show_profiles,
  };
}

}  // namespace timersim
