// The kernel's main loop, and what lets a caller look on. The system calls are in calls/.
#include "kernel/kernel.h"

#include <algorithm>

#include "kernel/signals/return_to_user.h"
#include "kernel/system.h"
#include "kernel/tasks/lifecycle.h"

namespace timersim {
namespace {

ProcessSnapshot snapshot_of(ThreadGroup& group) {
  ProcessSnapshot process{.id = group.id, .state = group.state, .pending = group.pending.signals()};
  group.signals.all.for_each([&](Signal signal) {
    if (group.actions.of(signal).handler > Handler::ignore) process.caught.add(signal);
    if (group.ignores(signal)) process.ignored.add(signal);
  });
  group.interval_timers.describe(process.timers);
  for (Thread& thread : group.threads) {
    const Task& task = task_of(thread);
    process.threads.push_back(
        {task.id, task.blocked, task.pending.signals(), static_cast<int>(task.frames.size())});
    task.interval_timers.describe(process.timers);
  }
  for (const PosixTimer& timer : group.posix_timers) process.timers.push_back(timer.state());
  group.files.describe(process.timers);
  return process;
}

Upcall report_next_exit(System& system) {
  finish_group_exits(system);
  const Upcall upcall = system.exit_upcalls.front();
  system.exit_upcalls.pop_front();
  system.has_exits_to_report = !system.exit_upcalls.empty();
  return upcall;
}

}  // namespace

Kernel::Kernel(const KernelConfig& config, TraceListener* listener)
    : system_(std::make_unique<System>(config, listener)) {
  FileTable& files = create_process(*system_).files;
  for (int standard_file = 0; standard_file < 3; ++standard_file)
    files.install(files.reserve(), std::make_shared<File>());
}

Kernel::~Kernel() = default;

Instant Kernel::now() const { return system_->to_run_time(system_->now()); }

// Every event goes through here, so all that it calls is inlined.
[[gnu::flatten]] Upcall Kernel::run_until(Instant limit) {
  System& system = *system_;
  Timeline& timeline = system.timeline;
  limit = system.from_run_time(limit);
  while (system.steps++ < system.config.max_steps) {
    if (system.has_exits_to_report) return report_next_exit(system);
    const Instant now = timeline.now();
    if (Task* task = system.scheduler.pick_next(/*time_will_pass=*/limit > now)) {
      if (system.choices && system.choices->reschedules(*task)) continue;
      const UserEntry entry = return_to_user(*task);
      if (entry == UserEntry::handler) return enter_handler(*task);
      if (entry == UserEntry::own_code) return resume(*task);
      continue;
    }
    const Instant expiry = timeline.next_expiry();
    const Instant next = std::min(expiry, limit);
    if (next > now && next != Instant::never()) {
      system.steps += timeline.advance_to(next);
    } else if (expiry == now) {
      system.steps += timeline.expire_overdue();
    } else {
      return next <= now ? Pause::time_reached : Pause::nothing_left;
    }
  }
  return Pause::out_of_steps;
}

[[gnu::flatten]] void Kernel::sigreturn(Tid self) { restore_frame(system_->caller(self)); }

void Kernel::idle(Tid self) { system_->caller(self).begin(Idle{}); }

void Kernel::rouse(Tid thread) {
  Task& task = system_->caller(thread);
  task.roused = true;
  system_->scheduler.rouse(task);
}

void Kernel::compute(Tid self, Duration amount, CpuMode mode) {
  system_->caller(self).begin(Computing{amount, mode});
}

const SignalTable& Kernel::signals() const { return system_->signals; }

bool Kernel::is_alive(Tid thread) const {
  const Task* const task = system_->find_task(thread);
  return task != nullptr && !task->ended;
}

Pid Kernel::process_of(Tid thread) const { return system_->caller(thread).process.id; }

Snapshot Kernel::snapshot() const {
  const Duration ticked = system_->timeline.tick().at_or_before(system_->now()).since_zero();
  Snapshot all{.time = now(), .jiffies = system_->jiffies.counter_after(kUptimeAtStart + ticked)};
  for (const auto& [id, group] : system_->groups) all.processes.push_back(snapshot_of(*group));
  return all;
}

}  // namespace timersim
