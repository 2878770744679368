#include "tools/machines/host/real_processes.h"

#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

#include "tools/machines/host/agent.h"
#include "tools/machines/host/system_call.h"

namespace timersim {

int64_t queued_signals_of_user() {
  std::ifstream status("/proc/self/status");
  int64_t queued = 0;
  for (std::string word; status >> word;) {
    if (word == "SigQ:" && status >> queued) break;
  }
  return queued;
}

Result<int64_t> real::pthread_exit() {
  send({.kind = Record::Kind::thread_ended});
  return system_call(SYS_exit, 0);
}

// It peeks before it reaps, so that the controller learns how the child died even if `status` is
// null or bad.
Result<int64_t> real::waitpid(Pid child, OutputPointer<ExitStatus> status) {
  siginfo_t info{};
  if (waitid(P_PID, number_of(child), &info, WEXITED | WNOWAIT) < 0) return fail(errno);
  const Signal fatal = info.si_code != CLD_EXITED ? info.si_status : 0;
  send({.kind = Record::Kind::reaped, .id = number_of(child), .info = {.signal = fatal}});
  return system_call(SYS_wait4, child, status, 0, nullptr);
}

// The kernel counts all of the user's queued signals, so the limit is raised by those of others.
Result<int64_t> real::setrlimit(Resource resource, int64_t limit) {
  if (resource != Resource::pending_signals) return fail(EINVAL);
  rlimit limits{};
  getrlimit(RLIMIT_SIGPENDING, &limits);
  const rlim_t wanted = static_cast<rlim_t>(limit) + shared_memory().queued_elsewhere;
  limits.rlim_cur = limit < 0 ? limits.rlim_max : std::min(wanted, limits.rlim_max);
  return or_errno(::setrlimit(RLIMIT_SIGPENDING, &limits));
}

// -1 without an errno means that there is no limit.
Result<int64_t> real::sysconf(SystemLimit name) {
  errno = 0;
  const int64_t value = ::sysconf(static_cast<int>(name));
  return errno != 0 ? or_errno(value) : value;
}

}  // namespace timersim
