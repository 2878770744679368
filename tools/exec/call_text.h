// Calls as a trace shows them, in the notation of scenarios and with the model's ids.
#pragma once

#include <string>

#include "tools/exec/call.h"
#include "tools/views/trace_writer.h"

namespace timersim::exec {

// Whether the call is about time, signals or processes, or writes the program's output. Others are
// shown only if they wait.
bool is_always_shown(const Call& call);

// "setitimer(ITIMER_REAL, {value=1s, interval=0})", or "poll(..., timeout=5s)" by its wait's terms.
std::string text_of(const Call& call, const ForeignWait& terms);
// Call once its outputs have been written.
CallResult text_of(const Call& call, const Return& result);

// Fills in the words for a reading through the vDSO. `what` is as in the log of a Lease.
void describe_reading(const Profile& profile, int what, Duration reading, TracedCall& call,
                      CallResult& result);

}  // namespace timersim::exec
