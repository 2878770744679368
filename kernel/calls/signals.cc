// Actions, masks, and the calls that send signals.
#include "kernel/kernel.h"
#include "kernel/signals/dequeue.h"
#include "kernel/signals/send.h"
#include "kernel/system.h"

namespace timersim {
namespace {

using Scope = Destination::Scope;

// Signal 0 only asks whether the target exists.
Status send_from_user(const Task& sender, Task* target, Scope scope, const SignalInfo& info) {
  if (target == nullptr) return fail(kESRCH);
  if (info.signal == 0) return {};
  if (!target->process.signals.is_valid(info.signal)) return fail(kEINVAL);
  return send_signal({*target, scope}, info, sender.group());
}

}  // namespace

Status Kernel::sigaction(Tid self, Signal signal, In<SignalAction> action, Out<SignalAction> old) {
  ThreadGroup& group = system_->caller(self).group();
  if (action.is_bad()) return fail(kEFAULT);
  if (!signals().is_valid(signal)) return fail(kEINVAL);
  const SignalAction previous = group.actions.of(signal);
  if (action.is_readable()) {
    if (signals().unblockable.contains(signal)) return fail(kEINVAL);
    group.actions.set(signal, {action->handler, action->flags, action->mask & signals().blockable});
    trace_actions(group);
    if (group.ignores(signal)) {
      flush_signals(group, {signal}, "signal.ignored");
    } else if (previous.handler == Handler::ignore) {
      system_->in_kernel = &system_->caller(self);
      release_held_timers(group, signal);
      system_->in_kernel = nullptr;
    }
  }
  return old.write_unless_null(previous);
}

Status Kernel::sigprocmask(Tid self, MaskChange how, In<SignalSet> set, Out<SignalSet> old) {
  Task& task = system_->caller(self);
  const SignalSet previous = task.blocked;
  if (set.is_bad()) return fail(kEFAULT);
  if (set.is_readable()) {
    switch (how) {
      case MaskChange::block: set_signal_mask(task, previous | *set); break;
      case MaskChange::unblock: set_signal_mask(task, previous - *set); break;
      case MaskChange::set: set_signal_mask(task, *set); break;
      default: return fail(kEINVAL);
    }
  }
  return old.write_unless_null(previous);
}

Status Kernel::sigpending(Tid self, Out<SignalSet> set) {
  const Task& task = system_->caller(self);
  return set.write((task.pending.signals() | task.process.pending.signals()) & task.blocked);
}

Status Kernel::siglongjmp(Tid self, bool restores_mask) {
  Task& task = system_->caller(self);
  if (task.frames.empty()) return fail(kEINVAL);
  trace(task.group(), {.fact = Fact::jumped,
                       .clause = "signal.jump",
                       .thread = number_of(self),
                       .signal = task.frames.back().info.signal,
                       .count = std::ssize(task.frames)});
  const SignalSet outside = task.frames.front().blocked;
  task.frames.clear();
  if (restores_mask) set_signal_mask(task, outside);
  return {};
}

Status Kernel::kill(Tid self, Pid process, Signal signal) {
  const SignalInfo info{.signal = signal, .code = SignalCode::user};
  if (process != Pid{0} && process != Pid{-1}) {
    return send_from_user(system_->caller(self), system_->find_task(first_thread_of(process)),
                          Scope::process, info);
  }
  Status status = fail(kESRCH);
  for (const auto& [id, group] : system_->groups) {
    if (process == Pid{-1} && id == process_of(self)) continue;
    status = send_from_user(system_->caller(self), group->leader, Scope::process, info);
  }
  return status;
}

Status Kernel::tgkill(Tid self, Tid thread, Signal signal) {
  if (number_of(thread) <= 0) return fail(kEINVAL);
  return send_from_user(system_->caller(self), system_->find_task(thread), Scope::thread,
                        {.signal = signal, .code = SignalCode::thread_kill});
}

Status Kernel::sigqueue(Tid self, Pid process, Signal signal, int64_t value) {
  return send_from_user(system_->caller(self), system_->find_task(first_thread_of(process)),
                        Scope::process,
                        {.signal = signal, .code = SignalCode::queue, .value = value});
}

}  // namespace timersim
