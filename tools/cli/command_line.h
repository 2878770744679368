// The whole program, but for where its input and output go.
#pragma once

#include <string>
#include <vector>

#include "tools/cli/command.h"

namespace timersim {

// `words` does not include the program's own name.
ExitCode run_command_line(const std::vector<std::string>& words, Console& console);

}  // namespace timersim
