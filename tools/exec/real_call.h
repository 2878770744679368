// Calls that the real kernel serves. While one sleeps there, its thread waits in the model, which
// keeps its time-out and decides what a signal does to it.
#pragma once

#include "tools/exec/world.h"

namespace timersim::exec {

// `real` must have no time-out or mask of its own. Gives ETIMEDOUT when that of `terms` runs out.
Reply make_real_call(Call& call, RealCall real, ForeignWait terms);
inline Reply make_real_call(Call& call) { return make_real_call(call, {call.made}, {}); }

// For a call that is not expected to sleep, and whose result is nothing to the tracer. It costs one
// stop instead of two.
Reply make_quick_call(Call& call);

// Brings a thread's real call up to date: begins it if that is now worth while, takes its result,
// suspends it while the process is stopped, or takes it up again. False if nothing has changed.
bool follow_real_call(Thread& thread);

}  // namespace timersim::exec
