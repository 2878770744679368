// Starting a program under the guard and the tracer.
#pragma once

#include <string>
#include <vector>

#include "tools/exec/real/stops.h"
#include "tools/exec/real/tracee.h"

namespace timersim::exec {

// Gives the id of a process that has just exec'd the command, and has one stop to be taken.
// Throws CannotRun.
pid_t launch(const std::vector<std::string>& command, Stops& stops);

// Call before a new program's first instruction. Hides the vDSO, through which it would read the
// host's clock without a system call. Throws CannotRun if it is not a 64-bit program.
void prepare_program(Tracee& tracee);

}  // namespace timersim::exec
