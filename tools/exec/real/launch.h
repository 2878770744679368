// Starting a program under the guard and the tracer.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tools/exec/real/stops.h"
#include "tools/exec/real/tracee.h"

namespace timersim::exec {

// Gives the id of a process that has just exec'd the command, and has one stop to be taken. If
// `traps_counter`, the rdtsc instruction faults in it. Throws CannotRun.
pid_t launch(const std::vector<std::string>& command, Stops& stops, bool traps_counter);

// Call before a new program's first instruction. Gives the place of each entry of its auxiliary
// vector, by type. Throws CannotRun if it is not a 64-bit program, or cannot be looked into.
std::map<uint64_t, Address> auxiliary_vector_of(Tracee& tracee);

}  // namespace timersim::exec
