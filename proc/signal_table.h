// How one system names and numbers its signals, and what each does by default.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "proc/signal.h"

namespace timersim {

class SignalTable {
 public:
  struct RealTime {
    Signal first_queued;  // The kernel queues every instance from here up.
    Signal min;           // SIGRTMIN as programs see it.
    Signal max;
    Signal library;  // Kept by the C library to drive SIGEV_THREAD timers.
  };

  // `names` lists signals 1, 2, ... without the SIG, parted by spaces; "-" marks a gap.
  // `also_ignored` is a signal that this system ignores by default, though others do not.
  SignalTable(std::string_view names, RealTime real_time_signals, Signal last,
              std::string_view also_ignored = "");

  bool is_valid(Signal signal) const { return all.contains(signal); }
  bool is_real_time(Signal signal) const {
    return signal >= real_time.first_queued && signal <= real_time.max;
  }

  // Finds a name in capitals, such as "SIGALRM" or "SIGRTMIN".
  std::optional<Signal> find(std::string_view name) const;
  // "SIGALRM", "SIGRTMIN+1", or the number if it has no name.
  std::string name_of(Signal signal) const;
  const std::vector<std::string>& names() const { return names_; }

 private:
  SignalSet set_of(std::initializer_list<std::string_view> wanted) const;
  Signal one(std::string_view name) const { return find(name).value_or(0); }

  std::vector<std::string> names_;

 public:
  const RealTime real_time;
  const SignalSet all;

  const SignalSet unblockable = set_of({"SIGKILL", "SIGSTOP"});
  const SignalSet blockable = all - unblockable;
  const SignalSet faults = set_of({"SIGILL", "SIGTRAP", "SIGBUS", "SIGFPE", "SIGSEGV", "SIGSYS"});

  // Default actions. Every other signal just ends the process.
  const SignalSet ignored_by_default;
  const SignalSet stopping = set_of({"SIGSTOP", "SIGTSTP", "SIGTTIN", "SIGTTOU"});
  const SignalSet dumping_core = faults | set_of({"SIGQUIT", "SIGABRT", "SIGXCPU", "SIGXFSZ"});

  // The signals that the kernel itself sends or treats specially; 0 where the system has none.
  const Signal alarm = one("SIGALRM");
  const Signal virtual_alarm = one("SIGVTALRM");
  const Signal profiling_alarm = one("SIGPROF");
  const Signal thread_alarm = one("SIGTALRM");
  const Signal cpu_limit = one("SIGXCPU");
  const Signal kill = one("SIGKILL");
  const Signal resume = one("SIGCONT");
  const Signal child = one("SIGCHLD");
  const Signal segmentation_fault = one("SIGSEGV");
};

const SignalTable& linux_signals();
const SignalTable& aix_signals();
const SignalTable& freebsd_signals();
const SignalTable& solaris_signals();
// Linux's standard signals, and the eight real-time ones that POSIX promises.
const SignalTable& posix_signals();

}  // namespace timersim
