// Parses the command line and runs the subcommand. main() only supplies the streams.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/cli/command.h"

namespace timersim {

inline constexpr std::string_view kVersion = "0.1.0";
inline constexpr std::string_view kSummary =
    "an exact simulator of a Unix kernel's per-process timers";
inline constexpr std::string_view kExitStatuses =
    "0 if all passed, 1 if an expectation failed, 2 if a file or an option is wrong.";

// The table behind --help, the manual page and the shells' completion.
std::vector<Command> all_commands();

// Without dashes. The short one may be empty.
std::string_view long_name(const Option& option);
std::string_view short_name(const Option& option);
// Such as "-j, --jobs N".
std::string usage_of(const Option& option);

// `words` does not include the program's own name.
ExitCode run_command_line(const std::vector<std::string>& words, Console& console);

}  // namespace timersim
