// The signal calls that need more than one system call, in a process under test.
#pragma once

#include <optional>

#include "tools/checker/call_outputs.h"

namespace timersim::real {

Result<int64_t> sigaction(Signal signal, const In<SignalAction>& action,
                          OutputPointer<SignalAction> old);

// These give ESRCH for any target that is not part of the run.
Result<int64_t> kill(Pid process, Signal signal);
Result<int64_t> tgkill(Tid thread, Signal signal);
Result<int64_t> sigqueue(Pid process, Signal signal, int64_t value);

Result<int64_t> count(Signal signal, std::optional<int64_t>& overruns);

}  // namespace timersim::real
