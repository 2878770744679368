// Where a run's threads go, and at what priority, so that other work disturbs them least.
//
// They all share one CPU unless two must compute at once, since a timer fires on the CPU that armed
// it and can prefer only a thread that is running there. Where SCHED_FIFO is allowed, the
// controller joins them. A thread in a call or a handler then preempts the controller, which
// preempts a computation, so that each seems to have a CPU of its own.
#pragma once

#include <sched.h>

#include "tools/machines/host/host.h"
#include "tools/machines/host/shared_memory.h"

namespace timersim {

// Places the controller for as long as it lives, and writes its choices to shared memory.
class Placement {
 public:
  Placement(SharedMemory& memory, const RunningKernel& kernel, const Plan& plan);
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
void place_first_process(const SharedMemory& memory);
void place_thread(const SharedMemory& memory, bool computing);

}  // namespace timersim
