// fork, exec, exit, threads and waitpid.
#include <memory>

#include "kernel/kernel.h"
#include "kernel/signals/send.h"
#include "kernel/system.h"
#include "kernel/tasks/lifecycle.h"

namespace timersim {
namespace {

class WaitForChild : public BlockingCall {
 public:
  WaitForChild(Task& task, Pid child, Out<ExitStatus> status)
      : BlockingCall(task), child_(child), status_(status), place_(task) {}

  Progress attempt() override {
    ThreadGroup& parent = task().group();
    const bool any = child_ == Pid{0} || child_ == Pid{-1};
    const auto [first, last] = any ? std::pair(parent.children.begin(), parent.children.end())
                                   : parent.children.equal_range(child_);
    if (first == last) return fail(kECHILD);
    for (auto child = first; child != last; ++child) {
      if (child->second->state == ProcessState::zombie) return collect(*child->second);
    }
    parent.child_waiters.join(place_);
    return std::nullopt;
  }
  bool restarts_after(const SignalAction& action) const override {
    return action.has(SignalAction::kRestart);
  }

 private:
  Result<int64_t> collect(ThreadGroup& zombie) {
    const int64_t id = number_of(zombie.id);
    const Status written = status_.write_unless_null(zombie.exit_status);
    CpuUsage& total = task().group().children_usage;
    for (const CpuUsage part : {zombie.cpu.usage(task().system().now()), zombie.children_usage}) {
      total = {total.user + part.user, total.system + part.system};
    }
    reap(zombie);
    return written.map([&] { return id; });
  }

  Pid child_;
  Out<ExitStatus> status_;
  WaitQueue::Place place_;
};

void inherit(Task& task, const Task& creator) {
  task.blocked = creator.blocked;
  task.timer_slack = task.default_timer_slack = creator.timer_slack;
  trace(task, Change::blocks);
}

void flush_timer_signals(Destination place) {
  for (QueuedSignal* entry : place.queue().entries()) {
    if (entry->info.code != SignalCode::timer) continue;
    const QueuedSignalPtr removed = place.queue().remove(*entry);
    trace_flushed(place, entry->info.signal, entry, "create.exec");
  }
}

}  // namespace

// What is not copied here, the child starts without: timers, pending signals and CPU time.
Pid Kernel::fork(Tid self) {
  const Task& task = system_->caller(self);
  ThreadGroup& parent = task.group();
  ThreadGroup& child = create_process(*system_);
  inherit(*child.leader, task);
  child.actions = parent.actions;
  child.files = parent.files;
  child.pending_limit = parent.pending_limit;
  set_cpu_limit(child, parent.cpu_limit);
  child.parent = &parent;
  child.parent_thread = self;
  parent.children.emplace(child.id, &child);
  trace_actions(child);
  return child.id;
}

Tid Kernel::create_thread(Tid self) {
  const Task& creator = system_->caller(self);
  Task& task = timersim::create_thread(creator.group());
  inherit(task, creator);
  return task.id;
}

Tid Kernel::exec(Tid self) {
  Task& task = system_->caller(self);
  ThreadGroup& group = task.group();
  end_other_threads(task);
  delete_posix_timers(group, "create.exec");
  if (system_->profile.exec_drops_timer_signals) {
    flush_timer_signals({task, Destination::Scope::process});
    flush_timer_signals({task, Destination::Scope::thread});
  }
  if (system_->profile.exec_resets_thread_clock) task.cpu.reset(system_->now());
  group.chooses_timer_ids = false;
  group.exit_signal.reset();
  group.actions.reset_for_exec();
  trace_actions(group);
  group.files.close_for_exec();
  task.frames.clear();
  task.roused = false;
  // Signals that were meant for the other threads are now this one's, even if it is asleep.
  task.signal_pending = !task.deliverable().empty();
  if (task.signal_pending) system_->scheduler.wake(task);
  return task.id;
}

void Kernel::exit(Tid self, int code) {
  begin_group_exit(system_->caller(self).group(), {.code = code & 0xff});
}

void Kernel::exit_thread(Tid self) {
  Task& task = system_->caller(self);
  task.process.threads.size() == 1 ? exit(self, 0) : end_thread(task);
}

void Kernel::waitpid(Tid self, Pid child, Out<ExitStatus> status) {
  Task& task = system_->caller(self);
  task.block_in(std::make_unique<WaitForChild>(task, child, status));
}

}  // namespace timersim
