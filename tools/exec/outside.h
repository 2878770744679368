// What a sleeping real call waits for, and whether that can come from outside the run.
#pragma once

#include <vector>

#include "tools/exec/world.h"

namespace timersim::exec {

// How long each of select's sets is, for this first argument.
size_t words_in_descriptor_set(const Tracee& tracee, int count);

// Whether the call of this number writes to a descriptor.
bool is_output(int number);
// The descriptors on which a thread's call waits.
std::vector<int> awaited_descriptors(const Thread& thread);
// When in doubt it is not the run, which costs only speed. The call must be asleep.
Source source_awaited_by(const Call& call);
// The same, if time is to wait for it, and else the run. It is quick for a closed run.
Source source_that_holds_up(const Call& call);
// For a call that has looked for input without waiting, and found none.
void note_missed_input(const Call& call);

// The pipes, sockets and terminals that this process has open, and a program would inherit.
std::set<FileId> open_channels();

}  // namespace timersim::exec
