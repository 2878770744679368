// `exec --explore` and `exec --schedule`. docs/exec-explore.md gives the rules.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "tools/exec/explore/search.h"
#include "tools/exec/explore/workers.h"

namespace timersim::exec {

// The status for a token that does not fit, or a program whose runs cannot be compared.
inline constexpr int kWrongInput = 2;

// True if no run differed. The report goes to `out`, with a command that has `options_to_repeat`.
// The trace, if any, is of the breaking run, or else the plain one. Throws CannotRun.
bool explore_program(const Program& program, const SearchLimits& limits,
                     const std::vector<std::string>& options_to_repeat, std::ostream& out,
                     std::ostream& err, TraceWriter* trace);

// Like run_program, but the program's output is passed on only when it has ended.
ExitStatus replay_program(const Program& program, const Token& token, std::ostream& out,
                          std::ostream& err, TraceWriter* trace);

}  // namespace timersim::exec
