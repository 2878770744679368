// The options of prctl and the requests of ioctl, sorted into those that are served, passed through
// and refused. Also personality and seccomp.
#include <linux/fs.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <algorithm>

#include "tools/exec/calls/services.h"
#include "tools/exec/real_call.h"

namespace timersim::exec {
namespace {

// ---- prctl. The table is complete as of Linux 6.18 ----

constexpr int kGetAuxiliaryVector = 0x4155'5856;  // PR_GET_AUXV

// These concern neither time nor signals. The parent's death signal is sent for real.
// clang-format off
constexpr int kPassedOptions[] = {
    PR_SET_PDEATHSIG, PR_GET_PDEATHSIG, PR_GET_CHILD_SUBREAPER, PR_SET_NAME, PR_GET_NAME,
    PR_GET_TIMING, PR_SET_TIMING, PR_GET_TSC, PR_TASK_PERF_EVENTS_DISABLE,
    PR_TASK_PERF_EVENTS_ENABLE, PR_GET_TID_ADDRESS, PR_SCHED_CORE, PR_SET_IO_FLUSHER,
    PR_GET_IO_FLUSHER, 78 /* PR_FUTEX_HASH */,
    // Privileges.
    PR_GET_KEEPCAPS, PR_SET_KEEPCAPS, PR_CAPBSET_READ, PR_CAPBSET_DROP, PR_CAP_AMBIENT,
    PR_GET_SECUREBITS, PR_SET_SECUREBITS, PR_SET_NO_NEW_PRIVS, PR_GET_NO_NEW_PRIVS, PR_GET_SECCOMP,
    PR_SET_PTRACER, PR_GET_SPECULATION_CTRL, PR_SET_SPECULATION_CTRL,
    // Memory.
    PR_MCE_KILL, PR_MCE_KILL_GET, PR_SET_MM, PR_SET_THP_DISABLE, PR_GET_THP_DISABLE,
    0x5356'4d41 /* PR_SET_VMA */, 65, 66 /* PR_SET_MDWE, PR_GET_MDWE */,
    67, 68 /* PR_SET_MEMORY_MERGE, PR_GET_MEMORY_MERGE */,
    // Those of other processors, which Linux itself fails here.
    5, 6, 9, 10, 11, 12, 19, 20, 43, 44, 45, 46, 50, 51, 54, 55, 56, 60, 61, 63, 64, 69, 70, 71, 72,
    73, 74, 75, 76,
};
// clang-format on

Reply set_dumpable(Call& call) {
  if (call.argument(1) > 1) return fail(EINVAL);
  call.process.dumpable = call.argument(1) == 1;
  return 0;
}

// The real kernel has to hand the real orphans over too.
Reply set_subreaper(Call& call) {
  call.kernel.set_subreaper(call.self, call.argument(1) != 0);
  return call.perform();
}

Reply get_auxiliary_vector(Call& call) {
  const Return size = call.perform();
  if (!size) return size;
  std::vector<uint64_t> words(std::min<size_t>(*size, call.argument(2)) / sizeof(uint64_t));
  if (call.tracee.read(call.argument(1), words.data(), words.size() * sizeof(uint64_t))) {
    point_to_own_vdso(call.process, words);
    call.tracee.write(call.argument(1), words.data(), words.size() * sizeof(uint64_t));
  }
  return size;
}

Reply add_filter(Call& call) {
  const Return result = call.perform();
  if (result) call.world.habits.own_filters = true;
  return result;
}

Reply control_process(Call& call) {
  const int option = call.argument<int>(0);
  switch (option) {
    case static_cast<int>(PrctlOption::restore_timer_ids):
      if ((call.argument(2) | call.argument(3) | call.argument(4)) != 0) return fail(EINVAL);
      [[fallthrough]];
    case PR_SET_TIMERSLACK:
    case PR_GET_TIMERSLACK:
      return call.kernel.prctl(call.self, PrctlOption{option}, call.argument<int64_t>(1));
    case PR_SET_DUMPABLE: return set_dumpable(call);
    case PR_GET_DUMPABLE: return call.process.dumpable ? 1 : 0;
    case PR_SET_CHILD_SUBREAPER: return set_subreaper(call);
    case kGetAuxiliaryVector: return get_auxiliary_vector(call);
    case PR_SET_SECCOMP: return add_filter(call);
    case PR_SET_TSC:
      return call.world.options.seed ? call.refuse("prctl with PR_SET_TSC under --seed", EINVAL)
                                     : call.perform();
    case PR_SET_SYSCALL_USER_DISPATCH:
      return call.refuse("prctl with PR_SET_SYSCALL_USER_DISPATCH", EINVAL);
    default:
      if (std::ranges::count(kPassedOptions, option) != 0) return make_quick_call(call);
      return call.refuse("prctl option " + std::to_string(option), EINVAL);
  }
}

// ---- ioctl. Any driver can add requests, so all that are not named here are passed through ----

// The host's own clocks and timers.
struct RefusedRequests {
  const char* name;
  unsigned type;
  unsigned first;
  unsigned last;
};
constexpr RefusedRequests kRefusedRequests[] = {
    {"ioctl on the hardware clock (RTC)", 'p', 0x01, 0x14},
    {"ioctl on a pulse-per-second source", 'p', 0xa1, 0xa5},
    {"ioctl on a PTP clock", '=', 0x01, 0x15},
    {"ioctl on an HPET timer", 'h', 0x01, 0x06},
};

// The real kernel thinks that every process of the run has died of SIGKILL.
Reply get_process_info(Call& call) {
  constexpr uint64_t kHasExitStatus = 8;  // PIDFD_INFO_EXIT
  constexpr size_t kExitStatusAt = 60;
  const Return result = call.perform();
  const OpenFile* const file = file_at(call.thread, call.argument<int>(0));
  if (!result || file == nullptr) return result;
  const auto status = call.world.exit_statuses.find(file->id);
  if (status != call.world.exit_statuses.end() &&
      (call.tracee.read<uint64_t>(call.argument(2)).value_or(0) & kHasExitStatus) != 0) {
    call.tracee.write(call.argument(2) + kExitStatusAt, status->second);
  }
  return result;
}

template <typename Time>
Reply get_packet_stamp(Call& call) {
  call.world.habits.packet_stamps = true;
  const Return result = call.perform();
  if (const In<Time> real = call.in<Time>(2); result && real.is_readable()) {
    call.put(2, Time::from(call.world.stamps.of_packet(real->duration())));
  }
  return result;
}

Reply control_device(Call& call) {
  const auto request = call.argument<uint32_t>(1);
  for (const RefusedRequests& refused : kRefusedRequests) {
    const unsigned number = _IOC_NR(request);
    if (_IOC_TYPE(request) == refused.type && number >= refused.first && number <= refused.last) {
      return call.refuse(refused.name, ENOTTY);
    }
  }
  // The size of PIDFD_GET_INFO's struct grows, and is part of the request.
  if (_IOC_TYPE(request) == 0xff && _IOC_NR(request) == 11) return get_process_info(call);
  switch (request) {
    case _IOW('T', 0, uint64_t): return call.refuse("ioctl with TFD_IOC_SET_TICKS", ENOTTY);
    case SIOCGSTAMP_OLD:
    case SIOCGSTAMP_NEW: return get_packet_stamp<Timeval>(call);
    case SIOCGSTAMPNS_OLD:
    case SIOCGSTAMPNS_NEW: return get_packet_stamp<Timespec>(call);
    case TIOCSPTLCK: call.world.habits.ptys = true; break;
    case FICLONE:
    case FICLONERANGE:
      if (const OpenFile* const file = file_at(call.thread, call.argument<int>(0))) {
        call.world.stamps.note_write(file->id);
      }
      break;
    default: break;
  }
  return make_real_call(call);
}

Reply set_personality(Call& call) {
  const auto persona = call.argument<uint32_t>(0);
  if (persona != UINT32_MAX) call.thread.has_sticky_timeouts = (persona & STICKY_TIMEOUTS) != 0;
  return call.perform();
}

}  // namespace

Services control_services() {
  return {
      {SYS_prctl, control_process},
      {SYS_ioctl, control_device},
      {SYS_personality, set_personality},
      {SYS_seccomp, add_filter},
  };
}

}  // namespace timersim::exec
