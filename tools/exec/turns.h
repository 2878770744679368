// A thread's turn: its own code runs up to its next call, it pays for that in simulated time, and
// then the call is served.
#pragma once

#include "tools/exec/world.h"

namespace timersim::exec {

// For a thread that the model has resumed outside any call.
void take_turn(World& world, Thread& thread);
void finish_call(World& world, Thread& thread, const Return& from_model);

// These let a thread, or all that a leak checker holds, take turns again.
void release(World& world, Thread& thread);
void release_threads(World& world, Pid holder);

// Call when no thread has anything more to do at this instant. Lets a thread go on that spins in
// the model but has work to do, if it can before `event`. `last` is the one chosen last time.
bool let_a_spinner_go_on(World& world, Instant event, Tid& last);

}  // namespace timersim::exec
