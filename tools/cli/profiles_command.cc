#include "tools/cli/command.h"
#include "tools/cli/real_options.h"
#include "tools/commands/profiles.h"

namespace timersim {
namespace {

ExitCode detect_kernel(const Arguments& arguments, Console& console) {
  if (!arguments.operands.empty() || arguments.has("format")) {
    throw UsageError{"--detect prints a profile file: give it no profile and no --format"};
  }
  arguments.choice("on", {"host", "qemu"});
  console.out << detect_profile(real_options(arguments, kHostTolerance));
  return ExitCode::ok;
}

ExitCode list_profiles(const Arguments& arguments, Console& console) {
  if (arguments.has("detect")) return detect_kernel(arguments, console);
  if (arguments.has("on") || arguments.has("kernel")) {
    throw UsageError{"--on and --kernel go with --detect"};
  }
  const std::string format = arguments.choice("format", {"text", "markdown", "profile"});
  ProfilesOptions options{.markdown = format == "markdown",
                          .as_file = format == "profile",
                          .profiles = arguments.profile_files};
  if (!arguments.operands.empty()) options.name = arguments.single_operand("profile, or none");
  show_profiles(options, console.out);
  return ExitCode::ok;
}

}  // namespace

Command profiles_command() {
  return {
      "profiles",
      "[NAME]",
      "list the systems, show a system's rules, or measure a real kernel",
      {
          {"format", "FORMAT", "text, markdown (a table of how they differ) or profile (a file)"},
          {"detect", "", "measure a real kernel's rules, and print them as a profile file"},
          {"on", "MACHINE", "host (this kernel, the default) or qemu"},
          kKernelOption,
      },
      "  timersim profiles aix\n"
      "  timersim profiles\n"
      "  timersim profiles --detect > mine.profile\n"
      "  timersim profiles --format profile freebsd > mine.profile\n",
      list_profiles,
  };
}

}  // namespace timersim
