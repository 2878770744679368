// What the C library adds to the system calls, as glibc does it, and the counters behind `count`.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "kernel/kernel.h"
#include "proc/signal_map.h"

namespace timersim {

class CLibrary {
 public:
  struct Tally {
    int64_t deliveries = 0;
    int64_t overruns = 0;
  };

  // A new thread that is to run a SIGEV_THREAD function.
  struct Callback {
    Tid thread;
    Handler function;
    SignalInfo info;
  };

  explicit CLibrary(Kernel& kernel) : kernel_(kernel) {}

  // A SIGEV_THREAD timer really signals a helper thread, one for each process, which blocks
  // everything and starts a thread for each signal that it takes.
  Status timer_create(Tid self, ClockId clock, In<SignalEvent> event, In<Handler> function,
                      Out<TimerId> id);
  Status timer_delete(Tid self, TimerId id);
  Result<int> timer_getoverrun(Tid self, TimerId id);
  Status raise(Tid self, Signal signal);
  void exec(Tid self);

  bool is_helper(Tid thread, Pid process) const;
  // Call when a helper thread is Resumed.
  std::optional<Callback> run_helper(Pid process, bool took_signal);

  // With thousands of processes a tally is not in the cache, so it is counted one delivery late.
  void count_delivery(Pid process, const SignalInfo& info) {
    count_last();
    last_ = {&tallies_of(process), info.signal, info.overrun};
    __builtin_prefetch(last_.tallies);
  }
  Tally tally(Pid process, Signal signal);

 private:
  struct Helper {
    Tid thread{};
    std::optional<SignalInfo> taken;
    std::map<TimerId, Handler> functions;
  };

  using Tallies = SignalMap<Tally>;
  struct Delivery {
    Tallies* tallies = nullptr;
    Signal signal = 0;
    int overrun = 0;
  };

  void count_last() const {
    if (last_.tallies == nullptr) return;
    Tally& tally = (*last_.tallies)[last_.signal];
    ++tally.deliveries;
    tally.overruns += last_.overrun;
  }
  Tallies& tallies_of(Pid process) {
    const size_t place = number_of(process) - number_of(Kernel::kFirstThread);
    if (place >= tallies_.size()) tallies_.resize(place + 1);
    return tallies_[place];
  }
  Helper& helper_for(Tid self);
  void wait(Helper& helper);

  Kernel& kernel_;
  std::map<Pid, Helper> helpers_;
  std::vector<Tallies> tallies_;  // By process, from the first.
  Delivery last_;                 // Not yet counted.
};

}  // namespace timersim
