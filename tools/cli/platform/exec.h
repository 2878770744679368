// The work of the `exec` command. BUILD chooses exec.cc or no_exec.cc.
#pragma once

#include "tools/cli/command.h"

namespace timersim {

ExitCode exec_program(const Arguments& arguments, Console& console);

}  // namespace timersim
