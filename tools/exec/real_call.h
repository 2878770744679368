// Calls that the real kernel serves. While one sleeps there, its thread waits in the model, which
// keeps its time-out and decides what a signal does to it.
#pragma once

#include "tools/exec/world.h"

namespace timersim::exec {

// `real` must have no time-out or mask of its own. Gives ETIMEDOUT when that of `terms` runs out.
Reply make_real_call(Call& call, const Syscall& real, ForeignWait terms);
inline Reply make_real_call(Call& call) { return make_real_call(call, call.made, {}); }

// Has a thread that waits in the model alone sleep in the real kernel too, so that /proc says so.
void make_sleep_visible(Thread& thread);

// Brings a thread's real call up to date: takes its result, suspends it while the process is
// stopped, or takes it up again. False if nothing has changed.
bool follow_real_call(Thread& thread);

}  // namespace timersim::exec
