// What the C library adds to the system calls, as glibc does it, and the counters behind `count`.
#pragma once

#include <boost/container/small_vector.hpp>
#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "kernel/kernel.h"

namespace timersim {

class CLibrary {
 public:
  struct Tally {
    Signal signal = 0;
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

  void count_delivery(Pid process, const SignalInfo& info) {
    if (uncounted_.size() == uncounted_.capacity()) count_all();
    uncounted_.push_back({process, info.signal, info.overrun});
  }
  Tally tally(Pid process, Signal signal);

 private:
  struct Helper {
    Tid thread{};
    std::optional<SignalInfo> taken;
    std::map<TimerId, Handler> functions;
  };

  struct Delivery {
    Pid process;
    Signal signal;
    int overrun;
  };

  void count_all();
  Tally& tally_for(Pid process, Signal signal);
  Helper& helper_for(Tid self);
  void wait(Helper& helper);

  Kernel& kernel_;
  std::map<Pid, Helper> helpers_;
  std::vector<boost::container::small_vector<Tally, 1>> tallies_;  // By process, from the first.
  // With thousands of processes each count misses the cache, and in a batch the misses overlap.
  boost::container::static_vector<Delivery, 64> uncounted_;
};

}  // namespace timersim
