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

  // With many processes a counter is not in the cache. So this prefetches it, and counts the
  // delivery at the next call.
  void add(Pid process, const SignalInfo& info) {
    count_last();
    last_ = {&counts_of(process), info.signal, info.overrun};
    __builtin_prefetch(last_.counts);
  }

  Count of(Pid process, Signal signal) {
    count_last();
    last_ = {};
    return counts_of(process)[signal];
  }

 private:
  struct Delivery {
    SignalMap<Count>* counts = nullptr;
    Signal signal = 0;
    int overrun = 0;
  };

  void count_last() const {
    if (last_.counts == nullptr) return;
    Count& count = (*last_.counts)[last_.signal];
    ++count.deliveries;
    count.overruns += last_.overrun;
  }

  // It may move every process's counts, so `last_` must have been counted.
  SignalMap<Count>& counts_of(Pid process) {
    const size_t index = number_of(process) - number_of(Kernel::kFirstThread);
    if (index >= by_process_.size()) by_process_.resize(index + 1);
    return by_process_[index];
  }

  std::vector<SignalMap<Count>> by_process_;
  Delivery last_;  // Not yet counted.
};

}  // namespace timersim
