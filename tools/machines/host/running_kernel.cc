// What the machine is like, and which of the controller's needs it meets. Nothing here trusts the
// kernel's version.
#include <sched.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "tools/machines/host/host.h"
#include "tools/machines/host/process_tree.h"

namespace timersim {
namespace {

Duration resolution_of(clockid_t clock) {
  timespec resolution{};
  clock_getres(clock, &resolution);
  return Duration(resolution.tv_nsec);
}

bool can_open_pidfd() {
  const auto file = static_cast<int>(syscall(SYS_pidfd_open, getpid(), 0));
  return file >= 0 && close(file) == 0;
}

// gVisor's /proc gives every zombie the status 0.
bool proc_shows_fatal_signals() {
  const pid_t child = fork();
  if (child == 0) _exit(kill(getpid(), SIGKILL));
  siginfo_t info{};
  if (child < 0 || waitid(P_PID, child, &info, WEXITED | WNOWAIT) != 0) return true;
  const bool shows = fatal_signal_of(child) == SIGKILL;
  waitpid(child, nullptr, 0);
  return shows;
}

}  // namespace

RunningKernel RunningKernel::find(bool is_guest) {
  utsname system{};
  uname(&system);
  cpu_set_t allowed{};
  sched_getaffinity(0, sizeof allowed, &allowed);
  // Linux can be built with 24 to 1200 ticks a second.
  const Duration coarse = resolution_of(CLOCK_MONOTONIC_COARSE);
  const bool shows_tick = coarse >= 800_us && coarse <= 42_ms;
  return {
      .label = std::string(system.sysname) + " " + system.release,
      .tick = shows_tick ? coarse : all_profiles().front().tick_length(),
      .shows_tick = shows_tick,
      .highres = resolution_of(CLOCK_MONOTONIC) == 1_ns,
      .preempt_rt = std::string_view(system.version).find(" PREEMPT_RT ") != std::string_view::npos,
      .cpus = CPU_COUNT(&allowed),
      .is_guest = is_guest,
      .has_proc = access("/proc/self/stat", R_OK) == 0,
      .has_pidfd = can_open_pidfd(),
      .shows_fatal_signals = proc_shows_fatal_signals()};
}

}  // namespace timersim
