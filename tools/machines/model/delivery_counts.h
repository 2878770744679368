// The counters behind `count`: how often each process has handled each signal.
#pragma once

#include <cstdint>
#include <vector>

#include "kernel/kernel.h"
#include "proc/signal_map.h"

namespace timersim {

class DeliveryCounts {
 public:
  struct Count {
    int64_t deliveries = 0;
    int64_t overruns = 0;
  };

  void add(Pid process, const SignalInfo& info) {
    Count& count = of(process, info.signal);
    ++count.deliveries;
    count.overruns += info.overrun;
  }

  Count& of(Pid process, Signal signal) {
    const size_t index = number_of(process) - number_of(Kernel::kFirstThread);
    if (index >= by_process_.size()) by_process_.resize(index + 1);
    return by_process_[index][signal];
  }

 private:
  std::vector<SignalMap<Count>> by_process_;
};

}  // namespace timersim
