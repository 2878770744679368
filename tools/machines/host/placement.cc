#include "tools/machines/host/placement.h"

#include <grp.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace timersim {
namespace {

constexpr uid_t kNobody = 65534;

constexpr sched_param kOrdinary{0};
constexpr sched_param kComputing{1};
constexpr sched_param kController{2};
constexpr sched_param kInCall{3};  // A thread under test, in a call or a handler.

void move_to(int cpu) {
  cpu_set_t one{};
  CPU_SET(cpu, &one);
  sched_setaffinity(0, sizeof one, &one);
}

bool is_real_time_allowed() { return sched_setscheduler(0, SCHED_FIFO, &kInCall) == 0; }

// Keeps only CAP_SYS_NICE, across exec too, so that threads can still change their priority.
void become_nobody() {
  prctl(PR_SET_KEEPCAPS, 1);
  if (setgroups(0, nullptr) != 0 || setgid(kNobody) != 0 || setuid(kNobody) != 0) return;
  __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3};
  constexpr uint32_t kNice = CAP_TO_MASK(CAP_SYS_NICE);
  std::array<__user_cap_data_struct, 2> rights{{{kNice, kNice, kNice}}};
  if (syscall(SYS_capset, &header, rights.data()) != 0) {
    rights = {};
    syscall(SYS_capset, &header, rights.data());
  }
  prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, CAP_SYS_NICE, 0, 0);
  prctl(PR_SET_DUMPABLE, 1);
}

}  // namespace

Placement::Placement(SharedMemory& memory, const RunningKernel& kernel, const Plan& plan) {
  sched_getaffinity(0, sizeof usual_cpus_, &usual_cpus_);
  sched_getparam(0, &usual_priority_);
  memory.cpu = plan.cpus <= 1 ? sched_getcpu() : -1;
  memory.has_priorities = memory.cpu >= 0 && !plan.uses_slack && is_real_time_allowed();
  if (!memory.has_priorities) return;
  move_to(memory.cpu);
  // A guest has no other work to preempt, so its controller is SCHED_OTHER and its computations
  // are SCHED_IDLE.
  sched_setscheduler(0, kernel.is_guest ? SCHED_OTHER : SCHED_FIFO,
                     kernel.is_guest ? &kOrdinary : &kController);
}

Placement::~Placement() {
  sched_setscheduler(0, usual_policy_, &usual_priority_);
  sched_setaffinity(0, sizeof usual_cpus_, &usual_cpus_);
}

void place_first_process(const SharedMemory& memory) {
  if (memory.cpu >= 0) move_to(memory.cpu);
  // In microseconds. The limit kills a thread that would starve the controller for ever.
  const auto longest_turn = static_cast<rlim_t>((kMostComputing + 1_s) / 1_us);
  const rlimit limit{longest_turn, longest_turn};
  if (memory.has_priorities) setrlimit(RLIMIT_RTTIME, &limit);
  // The nearest thing to real-time priority that keeps a thread's timer slack.
  if (!memory.has_priorities && memory.is_guest) setpriority(PRIO_PROCESS, 0, PRIO_MIN);
  place_thread(memory, /*computing=*/false);
  // Where root cannot be given up, as in some containers, the run goes on as root.
  if (!memory.as_root && geteuid() == 0) become_nobody();
}

void place_thread(const SharedMemory& memory, bool computing) {
  if (memory.is_guest && (computing || !memory.has_priorities)) {
    sched_setscheduler(0, computing ? SCHED_IDLE : SCHED_OTHER, &kOrdinary);
  } else if (memory.has_priorities) {
    sched_setscheduler(0, SCHED_FIFO, computing ? &kComputing : &kInCall);
  }
}

}  // namespace timersim
