// Calls as a trace shows them, in the notation of scenarios and with the model's ids.
#pragma once

#include <string>

#include "tools/exec/call.h"
#include "tools/views/trace_writer.h"

namespace timersim::exec {

// Whether the call is about time, signals or processes. Others are shown only if they wait.
bool is_always_shown(const Syscall& call);

// "setitimer(ITIMER_REAL, {value=1s, interval=0})"
std::string text_of(const Call& call);
// Call once its outputs have been written.
CallResult text_of(const Call& call, const Return& result);

}  // namespace timersim::exec
