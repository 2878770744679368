// What a sleeping real call waits for, and whether that can come from outside the run.
#pragma once

#include <vector>

#include "tools/exec/world.h"

namespace timersim::exec {

// How long each of select's sets is, for this first argument.
size_t words_in_descriptor_set(const Tracee& tracee, int count);

// The descriptors on which a thread's call waits.
std::vector<int> awaited_descriptors(const Thread& thread);
// Whether any of them leads out of the run.
bool watches_outside(const Call& call);
// When in doubt it is true, which costs only speed. The call must be asleep.
bool awaits_outside(const Call& call);

// The pipes and sockets that this process has open, and a program would inherit.
std::set<FileId> open_channels();
// Serves mknod and mknodat, to learn which named pipes are the program's own.
Reply make_node(Call& call);

}  // namespace timersim::exec
