// Everything that one kernel has. Private to kernel/.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <vector>

#include "kernel/choice_points.h"
#include "kernel/kernel.h"
#include "kernel/tasks/scheduler.h"
#include "kernel/tasks/task.h"
#include "kernel/time/jiffies.h"
#include "kernel/time/timeline.h"
#include "kernel/tracepoints.h"

namespace timersim {

class Timerfd;

struct System {
  System(const KernelConfig& its_config, TraceListener* its_listener)
      : config(its_config), listener(its_listener) {}
  System(const System&) = delete;
  System& operator=(const System&) = delete;
  ~System();

  // The kernel's own time, which stands still during a suspend, and the caller's, which does not.
  Instant now() const { return timeline.now(); }
  Instant to_run_time(Instant time) const { return time + timeline.suspended(); }
  Instant from_run_time(Instant time) const {
    return time == Instant::never() ? time : time - timeline.suspended();
  }

  // Finds a living thread, or the first thread of a process that has not been reaped.
  Task* find_task(Tid id) const {
    const auto found = tasks.find(id);
    return found == tasks.end() ? nullptr : found->second.get();
  }
  // The thread that makes a call. It is nearly always the current one, which saves a look-up.
  Task& caller(Tid id) {
    Task* const current = scheduler.current();
    if (current != nullptr && current->id == id) return *current;
    return *tasks.at(id);
  }

  // Calls `report` if there is a listener. It stays out of line, so that an untraced run pays only
  // for the test.
  template <typename Report>
  void if_traced(Report report) const {
    if (listener != nullptr) call_out_of_line(report);
  }
  template <typename Report>
  [[gnu::noinline, gnu::cold]] static void call_out_of_line(Report report) {
    report();
  }

  const KernelConfig config;
  const Profile profile = config.profile;
  const SignalTable& signals = profile.signals();
  // Those that are dequeued before lower ones.
  const SignalSet urgent_signals =
      (profile.faults_go_first ? signals.faults : SignalSet{}) |
      (profile.sigprof_goes_first ? SignalSet{signals.profiling_alarm} : SignalSet{});
  TraceListener* listener;
  std::unique_ptr<ChoicePoints> choices;  // Null unless there is a Chooser.

  Timeline timeline{profile, config.realtime_at_start,
                    profile.highres || (config.root && profile.highres_exception ==
                                                           HighresException::root_timers)};
  // Whether a POSIX timer may wait for ticks that are worked out when it is set. See ClockStep.
  const bool has_callouts = profile.clock_step != ClockStep::moves_timers ||
                            profile.highres_exception == HighresException::posix_timers_wait;
  const JiffyScale jiffies{profile.hz, profile.tick_length()};
  std::deque<CpuClock> cpu_clocks;
  Task* in_kernel = nullptr;  // Set while its tick, or its call, makes timers send their signals.
  bool timer_device_is_faulty = false;

  int64_t signal_slots_in_use = 0;  // One count for all, since there is one user.
  IdPool timer_ids{0};              // Where the profile has one pool for all processes.
  std::map<uint64_t, Timerfd*> cancellable_files;

  int next_id = number_of(Kernel::kFirstThread);
  std::map<Pid, std::unique_ptr<ThreadGroup>> groups;
  boost::unordered_flat_map<Tid, std::unique_ptr<Task>>
      tasks;  // For look-ups only: it has no order.
  Scheduler scheduler{*this};

  std::deque<ThreadGroup*> exiting;  // They end when the current expiry or call is over.
  std::deque<Upcall> exit_upcalls;   // ThreadEnded and ProcessEnded, not yet reported.
  bool has_exits_to_report = false;  // In either of those.
  int64_t steps = 0;
};

}  // namespace timersim
