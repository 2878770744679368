// Sockets and terminals that have both ends in the run.
#pragma once

#include "tools/exec/world.h"

namespace timersim::exec {

// The descriptor must be a socket's.
Source source_of_socket(const World& world, const Thread& thread, int descriptor);
// Whether the run has made the pseudo-terminal that this is one end of.
bool is_own_pty(const World& world, const OpenFile& end);

// The real kernel passes some output on only after a while: a terminal's, and TCP's. Time must not
// jump meanwhile.
void note_output_in_transit(World& world, const Thread& writer, int descriptor);
// Hurries it along, and gives whether some is still on its way.
bool deliver_output_in_transit(World& world);

}  // namespace timersim::exec
