// Everything that one kernel has. Private to kernel/.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <vector>

#include "kernel/kernel.h"
#include "kernel/tasks/scheduler.h"
#include "kernel/tasks/task.h"
#include "kernel/time/jiffies.h"
#include "kernel/time/timeline.h"

namespace timersim {

struct System {
  System(const KernelConfig& its_config, TraceListener* its_listener)
      : config(its_config), listener(its_listener) {}
  System(const System&) = delete;
  System& operator=(const System&) = delete;
  ~System();

  Instant now() const { return timeline.now(); }

  // Finds a living thread, or the first thread of a process that has not been reaped.
  Task* find_task(Tid id) const {
    const auto found = tasks.find(id);
    return found == tasks.end() ? nullptr : found->second.get();
  }
  // The thread that makes a call. It is nearly always the one that has just been resumed.
  Task& caller(Tid id) {
    LinkedList<Task>& attending = scheduler.attending();
    if (!attending.empty() && attending.front().id == id) [[likely]]
      return attending.front();
    return caller_at_rest(id);
  }
  [[gnu::noinline]] Task& caller_at_rest(Tid id) const { return *tasks.at(id); }

  // The path of every signal asks this before it works out what to tell.
  bool is_traced() const { return __builtin_expect(listener != nullptr, 0); }
  [[gnu::noinline]] void trace(TraceEvent event) const {
    if (listener == nullptr) return;
    event.time = now();
    listener->on_trace(event);
  }
  void trace(const Process& process, TraceEvent event) const {
    event.process = number_of(process.id);
    trace(event);
  }
  void trace(const Thread& thread, TraceEvent event) const {
    event.thread = number_of(thread.id);
    trace(thread.process, event);
  }
  [[gnu::noinline]] void note(StateChange change) const {
    if (listener == nullptr) return;
    change.time = now();
    listener->on_change(change);
  }
  void note(const Thread& thread, Change change) const {
    if (!is_traced()) return;
    note({.change = change,
          .process = number_of(thread.process.id),
          .thread = number_of(thread.id),
          .signals = thread.blocked.bits()});
  }

  const KernelConfig config;
  const Profile profile = config.profile;
  const SignalTable& signals = profile.signals();
  TraceListener* listener;

  Timeline timeline{profile};
  const JiffyScale jiffies{profile.hz, profile.tick_length()};
  std::deque<CpuClock> cpu_clocks;
  Task* interrupted_by_tick = nullptr;  // Set while its tick expires CPU timers.
  bool timer_device_is_faulty = false;

  int64_t signal_slots_in_use = 0;  // One count for all, since there is one user.
  IdPool timer_ids{0};              // Where the profile has one pool for all processes.
  std::map<uint64_t, TimerFile*> cancellable_files;

  int next_id = number_of(Kernel::kFirstThread);
  std::map<Pid, std::unique_ptr<TaskGroup>> groups;
  boost::unordered_flat_map<Tid, std::unique_ptr<Task>>
      tasks;  // For look-ups only: it has no order.
  Scheduler scheduler{*this};

  std::deque<TaskGroup*> dying;     // They end as soon as the expiry or call in hand is over.
  std::deque<Upcall> notices;       // Of ends, still to be reported.
  bool has_ends_to_report = false;  // In either of those.
  int64_t steps = 0;
};

}  // namespace timersim
