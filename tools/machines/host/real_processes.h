// The process calls that need more than one system call, in a process under test.
#pragma once

#include "tools/checker/call_outputs.h"

namespace timersim {

// How much of RLIMIT_SIGPENDING the user's processes are using.
int64_t queued_signals_of_user();

namespace real {

Result<int64_t> pthread_exit();
Result<int64_t> waitpid(Pid child, OutputPointer<ExitStatus> status);
// A negative limit is the highest allowed.
Result<int64_t> setrlimit(Resource resource, int64_t limit);
Result<int64_t> sysconf(SystemLimit name);

}  // namespace real
}  // namespace timersim
