// The process calls that need more than one system call, in a process under test.
#pragma once

#include "tools/checker/call_outputs.h"

namespace timersim {

// The model's RLIMIT_SIGPENDING starts as no limit, and counts only the run's own signals. This
// notes the real limit and the user's other signals, for setrlimit and getrlimit to allow for.
void prepare_pending_limit();

namespace real {

Result<int64_t> pthread_exit();
Result<int64_t> waitpid(Pid child, OutputPointer<ExitStatus> status);
Result<int64_t> setrlimit(Resource resource, const In<ResourceLimit>& limit);
// Sets the soft limit only.
Result<int64_t> setrlimit(Resource resource, uint64_t limit);
Result<int64_t> getrlimit(Resource resource, OutputPointer<ResourceLimit> limit);
// An option that the model lacks gives EINVAL, as it might do anything.
Result<int64_t> prctl(PrctlOption option, int64_t value);
Result<int64_t> sysconf(SystemLimit name);

}  // namespace real
}  // namespace timersim
