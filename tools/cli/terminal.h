// The terminal, and the interactive prompt on it.
#pragma once

#include "tools/classroom/repl/session.h"

namespace timersim {

// Whether standard input and output are both terminals.
bool is_at_terminal();
// 0 if that is not known.
size_t columns_of_terminal();

// Whether Ctrl-C has been pressed since the current line was read.
bool was_interrupted();

// Reads lines from standard input until the user leaves.
void run_prompt(Session& session);

}  // namespace timersim
