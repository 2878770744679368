// The kernel's state at the end of a replay, as tables.
#pragma once

#include <ostream>

#include "tools/classroom/repl/replay.h"

namespace timersim {

void write_timers(std::ostream& out, const Replay& replay);
void write_signals(std::ostream& out, const Replay& replay);
void write_threads(std::ostream& out, const Replay& replay);

}  // namespace timersim
