// wait4 and waitid. The real kernel knows nothing of the model's stops, and thinks that every
// process dies of SIGKILL, so it only gets to clear away the zombie.
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/exec/calls/services.h"
#include "tools/exec/real/procfs.h"
#include "tools/exec/world.h"

namespace timersim::exec {
namespace {

constexpr int kAnyKind = __WALL | __WCLONE | __WNOTHREAD;
constexpr unsigned kByPidfd = 3;  // P_PIDFD, which glibc has only from 2.36.

struct Query {
  idtype_t by;
  pid_t id;
  int options;
  size_t usage_index;
  // Gives the call's result, for a child's wait status or for no child.
  Return (*report)(const Call&, const Process* child, int status);
  bool is_nonblocking = false;
};

bool is_wanted(int status, int options) {
  const int kind = WIFSTOPPED(status) ? WSTOPPED : WIFCONTINUED(status) ? WCONTINUED : WEXITED;
  return (options & kind) != 0;
}

// The oldest child with news; null if none has any yet.
Result<Process*> find_child(const Call& call, const Query& query) {
  const pid_t id = query.by == P_PGID && query.id == 0 ? getpgid(call.process.real) : query.id;
  Result<Process*> found = fail(ECHILD);
  for (auto& [pid, child] : call.world.processes) {
    if (call.kernel.parent_of(pid) != call.process.id) continue;
    if ((query.options & __WALL) == 0 && child.is_clone != ((query.options & __WCLONE) != 0))
      continue;
    if (query.by != P_ALL && id != (query.by == P_PGID ? getpgid(child.real) : child.real))
      continue;
    if (child.news && is_wanted(*child.news, query.options)) return &child;
    if (!child.ended || (query.options & WEXITED) != 0) found = nullptr;
  }
  return found;
}

CpuUsage operator+(CpuUsage a, CpuUsage b) { return {a.user + b.user, a.system + b.system}; }

Return collect(Call& call, const Query& query, Process& child) {
  const CpuUsage usage = call.kernel.cpu_usage(first_thread_of(child.id), Kernel::Extent::process) +
                         child.children_usage;
  Return result = query.report(call, &child, *child.news);
  if (!call.put(query.usage_index, rusage{})) result = fail(EFAULT);
  if ((query.options & WNOWAIT) == 0) {
    child.news.reset();
    if (child.ended) {
      call.tracee.perform({SYS_wait4,
                           {static_cast<uint64_t>(child.real), 0, __WALL | WNOHANG,
                            call.argument(query.usage_index)}});
      call.kernel.waitpid(call.self, child.id, nullptr);
      call.process.children_usage = call.process.children_usage + usage;
      call.world.processes.erase(Pid{child.id});
    }
  }
  call.put(query.usage_index, Layout<CpuUsage>::encode(usage));
  return result;
}

Reply await_child(Call& call, const Query& query) {
  const auto is_ready = [&call, query] {
    return (query.options & WNOHANG) != 0 || query.is_nonblocking ||
           find_child(call, query) != nullptr;
  };
  return call.when(is_ready, [&call, query]() -> Return {
    const Result<Process*> child = find_child(call, query);
    if (!child) return fail(child.error());
    if (*child != nullptr) return collect(call, query, **child);
    call.effort = Effort::poll;
    if ((query.options & WNOHANG) == 0) return fail(EAGAIN);
    return query.report(call, nullptr, 0);
  });
}

Return report_status(const Call& call, const Process* child, int status) {
  if (child == nullptr) return 0;
  return call.put(1, status) ? Return(child->real) : fail(EFAULT);
}

Return report_info(const Call& call, const Process* child, int status) {
  siginfo_t info = {};
  if (child != nullptr) {
    using Cause = std::pair<int, int>;
    const auto [code, detail] = WIFCONTINUED(status) ? Cause(CLD_CONTINUED, SIGCONT)
                                : WIFSTOPPED(status) ? Cause(CLD_STOPPED, WSTOPSIG(status))
                                : WIFEXITED(status)  ? Cause(CLD_EXITED, WEXITSTATUS(status))
                                                     : Cause(CLD_KILLED, WTERMSIG(status));
    info.si_signo = SIGCHLD;
    info.si_code = code;
    info.si_status = detail;
    info.si_pid = child->real;
    info.si_uid = child->user;
  }
  return call.put(2, info) ? Return(0) : fail(EFAULT);
}

Reply wait_by_pid(Call& call) {
  const auto pid = call.argument<pid_t>(0);
  const int options = call.argument<int>(2);
  if ((options & ~(WNOHANG | WUNTRACED | WCONTINUED | kAnyKind)) != 0) return fail(EINVAL);
  if (pid == std::numeric_limits<pid_t>::min()) return fail(ESRCH);
  if (const Thread* const held = call.world.find_thread(pid);
      held && held->held_by == call.process.id) {
    return call.put(1, W_STOPCODE(SIGSTOP)) ? Return(pid) : fail(EFAULT);
  }
  const idtype_t by = pid == -1 ? P_ALL : pid > 0 ? P_PID : P_PGID;
  return await_child(call, {by, std::abs(pid), options | WEXITED, 3, report_status});
}

Reply wait_by_id(Call& call) {
  constexpr int kEvents = WEXITED | WSTOPPED | WCONTINUED;
  const auto by = call.argument<unsigned>(0);
  auto id = call.argument<pid_t>(1);
  const int options = call.argument<int>(3);
  const bool is_known =
      (options & ~(kEvents | WNOHANG | WNOWAIT | kAnyKind)) == 0 && by <= kByPidfd;
  if (!is_known || (options & kEvents) == 0 || (by != P_ALL && id < (by == P_PID ? 1 : 0))) {
    return fail(EINVAL);
  }
  bool is_nonblocking = false;
  if (by == kByPidfd) {
    is_nonblocking = (OwnFile(call.process.real, id).flags() & O_NONBLOCK) != 0;
    const std::vector<int> process = descriptor_facts(call.tracee.id(), id, "Pid:");
    if (process.empty()) return fail(EBADF);
    id = process[0];
  }
  return await_child(call,
                     {static_cast<idtype_t>(by), id, options, 4, report_info, is_nonblocking});
}

}  // namespace

Services child_services() { return {{SYS_wait4, wait_by_pid}, {SYS_waitid, wait_by_id}}; }

}  // namespace timersim::exec
