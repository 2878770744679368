// RLIMIT_CPU, which the tick enforces as it does ITIMER_PROF.
#pragma once

#include "kernel/time/clock.h"
#include "kernel/types.h"

namespace timersim {

struct ThreadGroup;

// Waits for the process to reach its soft limit, and in the end its hard one.
class CpuLimitTimer final : public KernelTimer {
 public:
  explicit CpuLimitTimer(ThreadGroup& group);

 private:
  void expire() override;
  void wait_for(uint64_t seconds);

  ThreadGroup& group_;
};

void set_cpu_limit(ThreadGroup& group, ResourceLimit limit);

}  // namespace timersim
