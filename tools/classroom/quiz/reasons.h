// Why a question has its answer. A reason is worked out from the steps of the run, and never from
// the call's result, so it tells only what happened and ends in a figure that can be checked.
#pragma once

#include <string>
#include <string_view>

#include "tools/classroom/quiz/solved_run.h"

namespace timersim {

// `asked` is that line with its blanks. Gives nothing for a call that no topic asks about.
std::string reason_for(const SolvedRun& run, size_t line, std::string_view asked);

}  // namespace timersim
