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
namespace {

bool is_modelled(Resource resource) {
  return resource == Resource::cpu_seconds || resource == Resource::pending_signals;
}

rlim_t real_limit(Resource resource, uint64_t limit) {
  if (resource != Resource::pending_signals) return limit;
  const SharedMemory& run = shared_memory();
  return limit >= run.most_queued ? run.most_queued
                                  : std::min(limit + run.queued_elsewhere, run.most_queued);
}

uint64_t model_limit(Resource resource, rlim_t limit) {
  if (resource != Resource::pending_signals) return limit;
  const SharedMemory& run = shared_memory();
  return limit == run.most_queued ? ResourceLimit::kInfinity : limit - run.queued_elsewhere;
}

int64_t queued_signals_of_user() {
  std::ifstream status("/proc/self/status");
  int64_t queued = 0;
  for (std::string word; status >> word;) {
    if (word == "SigQ:" && status >> queued) break;
  }
  return queued;
}

}  // namespace

void prepare_pending_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_SIGPENDING, &limit);
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_SIGPENDING, &limit);
  shared_memory().most_queued = limit.rlim_max;
  shared_memory().queued_elsewhere = queued_signals_of_user();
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

Result<int64_t> real::setrlimit(Resource resource, const In<ResourceLimit>& limit) {
  if (!limit.is_readable())
    return system_call(SYS_setrlimit, resource, limit.is_null() ? nullptr : kBadAddress);
  if (!is_modelled(resource)) return fail(EINVAL);
  rlimit wanted{real_limit(resource, limit->soft), real_limit(resource, limit->hard)};
  // Two limits that are both beyond this machine's must keep their order.
  if (limit->soft > limit->hard && wanted.rlim_cur == wanted.rlim_max) ++wanted.rlim_cur;
  return system_call(SYS_setrlimit, resource, &wanted);
}

Result<int64_t> real::setrlimit(Resource resource, uint64_t limit) {
  std::optional<ResourceLimit> old;
  return getrlimit(resource, {Pointer::good, &old}).and_then([&](int64_t /*zero*/) {
    return setrlimit(resource, ResourceLimit{limit, old->hard});
  });
}

Result<int64_t> real::getrlimit(Resource resource, OutputPointer<ResourceLimit> limit) {
  if (!is_modelled(resource)) return fail(EINVAL);
  if (limit.kind != Pointer::good) return system_call(SYS_getrlimit, resource, kBadAddress);
  rlimit found{};
  const Result<int64_t> result = system_call(SYS_getrlimit, resource, &found);
  *limit.target = {model_limit(resource, found.rlim_cur), model_limit(resource, found.rlim_max)};
  return result;
}

Result<int64_t> real::prctl(PrctlOption option, int64_t value) {
  using enum PrctlOption;
  if (option != set_timer_slack && option != get_timer_slack && option != restore_timer_ids) {
    return fail(EINVAL);
  }
  return system_call(SYS_prctl, option, value, 0, 0, 0);
}

// -1 without an errno means that there is no limit.
Result<int64_t> real::sysconf(SystemLimit name) {
  errno = 0;
  const int64_t value = ::sysconf(static_cast<int>(name));
  return errno != 0 ? or_errno(value) : value;
}

}  // namespace timersim
