// The calls on descriptors that need more than one system call, in a process under test.
#pragma once

#include "tools/checker/call_arguments.h"
#include "tools/checker/call_outputs.h"

namespace timersim {

// Hides the run's own descriptors from the scenario, by giving one that is closed.
Descriptor own(Descriptor file);

namespace real {

// Writes `outputs.count` for a timerfd, and `outputs.info` for a signalfd.
Result<int64_t> read(Descriptor file, Pointer buffer, CallOutputs& outputs);

// These write `outputs.ready`, and select the time left too.
Result<int64_t> poll(const Descriptors& files, const In<Timespec>& timeout, CallOutputs& outputs);
Result<int64_t> ppoll(const Descriptors& files, const In<Timespec>& timeout,
                      const In<SignalSet>& mask, CallOutputs& outputs);
Result<int64_t> select(const Descriptors& files, const In<Timeval>& timeout, CallOutputs& outputs);
Result<int64_t> pselect(const Descriptors& files, const In<Timespec>& timeout,
                        const In<SignalSet>& mask, CallOutputs& outputs);

}  // namespace real
}  // namespace timersim
