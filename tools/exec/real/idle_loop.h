// Recognises a thread that spins on a flag.
#pragma once

#include "tools/exec/real/tracee.h"

namespace timersim::exec {

// Steps a halted thread through a few instructions. True if they bring it back to the same
// registers without changing memory, so that only a signal or another thread can ever end the loop.
bool is_in_idle_loop(Tracee& tracee);

}  // namespace timersim::exec
