// Where a run's threads go, and at what priority, so that other work disturbs them least.
//
// They all share one CPU unless two must compute at once, since a timer fires on the CPU that armed
// it and can prefer only a thread that is running there. Where real-time priority is to be had, the
// controller joins them. A thread with something to do then goes before the controller, which goes
// before a computation, so that each seems to have a CPU of its own.
#pragma once

#include <sched.h>

#include "tools/machines/host/board.h"
#include "tools/machines/host/host.h"

namespace timersim {

// Places the controller for as long as it lives, and tells the board.
class Placement {
 public:
  Placement(Board& board, const Scenario& scenario, const RunningKernel& kernel, const Plan& plan);
  Placement(const Placement&) = delete;
  Placement& operator=(const Placement&) = delete;
  ~Placement();

 private:
  cpu_set_t usual_cpus_{};
  int usual_policy_ = sched_getscheduler(0);
  sched_param usual_priority_{};
};

// ---- Inside a process under test ----

// Also gives up root, unless the scenario wants it.
void place_first_process(const Board& board);
void place_thread(const Board& board, bool computing);

}  // namespace timersim
