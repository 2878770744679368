#include "tools/host/placement.h"

#include <sys/resource.h>

namespace timersim {
namespace {

constexpr sched_param kComputing{1};
constexpr sched_param kController{2};
constexpr sched_param kAttending{3};

void move_to(int cpu) {
  cpu_set_t one{};
  CPU_SET(cpu, &one);
  sched_setaffinity(0, sizeof one, &one);
}

// The limit is for the processes under test, which inherit it and then give up root.
bool allow(__rlimit_resource resource, rlim_t wanted) {
  rlimit limit{};
  getrlimit(resource, &limit);
  if (limit.rlim_cur >= wanted) return true;
  limit = {wanted, std::max(wanted, limit.rlim_max)};
  return setrlimit(resource, &limit) == 0;
}

}  // namespace

Placement::Placement(Board& board, const Scenario& scenario, const RunningKernel& kernel,
                     const Plan& plan) {
  sched_getaffinity(0, sizeof usual_cpus_, &usual_cpus_);
  sched_getparam(0, &usual_priority_);
  board.cpu = plan.cpus <= 1 ? sched_getcpu() : -1;
  // A real-time thread has no slack. A guest has no other work to go before, so there the
  // controller stays an ordinary thread and computations are idle ones, which takes RLIMIT_NICE.
  board.has_priorities = board.cpu >= 0 && scenario.config.slack.is_zero() &&
                         allow(RLIMIT_RTPRIO, kAttending.sched_priority) &&
                         (kernel.is_guest ? allow(RLIMIT_NICE, 40)
                                          : sched_setscheduler(0, SCHED_FIFO, &kController) == 0);
  if (board.has_priorities) move_to(board.cpu);
}

Placement::~Placement() {
  sched_setscheduler(0, usual_policy_, &usual_priority_);
  sched_setaffinity(0, sizeof usual_cpus_, &usual_cpus_);
}

void place_first_process(const Board& board) {
  if (board.cpu >= 0) move_to(board.cpu);
  // In microseconds. It ends a thread that would otherwise keep the controller out for ever.
  const auto longest_turn = static_cast<rlim_t>((kMostComputing + 1_s) / 1_us);
  const rlimit limit{longest_turn, longest_turn};
  if (board.has_priorities) setrlimit(RLIMIT_RTTIME, &limit);
  place_thread(board, /*computing=*/false);
}

void place_thread(const Board& board, bool computing) {
  if (!board.has_priorities) return;
  const sched_param none{};
  if (computing && board.is_guest) {
    sched_setscheduler(0, SCHED_IDLE, &none);
  } else {
    sched_setscheduler(0, SCHED_FIFO, computing ? &kComputing : &kAttending);
  }
}

}  // namespace timersim
