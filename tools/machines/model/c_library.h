// What the C library adds to the system calls, as glibc does it.
#pragma once

#include <map>
#include <optional>

#include "kernel/kernel.h"

namespace timersim {

class CLibrary {
 public:
  // A new thread that is to run a SIGEV_THREAD function.
  struct Callback {
    Tid thread;
    Handler function;
    SignalInfo info;
  };

  CLibrary(Kernel& kernel, const Profile& profile) : kernel_(kernel), profile_(profile) {}

  // A SIGEV_THREAD timer really signals a helper thread, one for each process, which blocks
  // everything and starts a thread for each signal that it takes.
  Status timer_create(Tid self, ClockId clock, In<SignalEvent> event, In<Handler> function,
                      Out<TimerId> id);
  Status timer_delete(Tid self, TimerId id);
  Result<int> timer_getoverrun(Tid self, TimerId id);
  Status raise(Tid self, Signal signal);
  void exec(Tid self);
  // What sleep returns when a handler cuts it short with `left` to go.
  int64_t seconds_not_slept(Timespec left) const;
  // select's time-out as the kernel takes it. Surplus microseconds are carried into the seconds.
  static In<Timespec> select_timeout(In<Timeval> timeout);

  bool is_helper(Tid thread, Pid process) const;
  // Call when a helper thread is Resumed.
  std::optional<Callback> run_helper(Pid process, bool took_signal);

 private:
  struct Helper {
    Tid thread{};
    std::optional<SignalInfo> taken;
    std::map<TimerId, Handler> functions;
  };

  Helper& helper_for(Tid self);
  void wait(Helper& helper);

  Kernel& kernel_;
  const Profile& profile_;
  std::map<Pid, Helper> helpers_;
};

}  // namespace timersim
