// Signals between the two kernels. The model has every mask, action and pending signal, and decides
// when a handler runs; the real kernel builds the handler's frame, and takes it down again.
#pragma once

#include <csignal>

#include "tools/exec/world.h"

namespace timersim::exec {

// Gives the model the real signals that the thread has met: faults, SIGPIPE, and those from outside
// the run. False if there were none.
bool post_real_signals(World& world, Thread& thread);

// Leaves the thread at the first instruction of the innermost of these handlers.
void push_handlers(World& world, Thread& thread, const Interruption& interruption);
// Serves rt_sigreturn.
Reply return_from_handler(Call& call);
// Ends the handlers that the thread has left by longjmp, to judge by its stack pointer.
void drop_abandoned_handlers(World& world, Thread& thread);

SignalSet mask_of(World& world, const Thread& thread);

}  // namespace timersim::exec
