#include "kernel/signals/send.h"

#include <utility>

#include "kernel/signals/dequeue.h"
#include "kernel/system.h"
#include "kernel/tasks/lifecycle.h"

namespace timersim {
namespace {

// An entry from sigqueue, which also counts against SIGQUEUE_MAX.
class SigqueueEntry : public QueuedSignal {
 public:
  SigqueueEntry(const SignalInfo& details, ThreadGroup& group)
      : QueuedSignal(details, group.system.signal_slots_in_use), count_(++group.sigqueue_entries) {}
  ~SigqueueEntry() override { --count_; }

 private:
  int64_t& count_;
};

// Null if there is no room.
QueuedSignalPtr allocate_entry(ThreadGroup& group, const SignalInfo& info) {
  System& system = group.system;
  const bool exempt = !group.signals.is_real_time(info.signal) && info.code >= SignalCode::user;
  if (!exempt && std::cmp_greater_equal(system.signal_slots_in_use, group.pending_limit)) return {};
  if (info.code != SignalCode::queue) return new QueuedSignal(info, system.signal_slots_in_use);
  return group.sigqueue_entries == system.profile.sigqueue_max ? nullptr
                                                               : new SigqueueEntry(info, group);
}

// A fatal signal acts as it is sent, ahead of any other, unless there is a core to be dumped.
bool is_fatal_at_once(const Thread& taker, Signal signal) {
  if (taker.process.actions.of(signal).handler != Handler::by_default) [[likely]]
    return false;
  const SignalTable& table = taker.process.signals;
  const SignalSet not_at_once =
      table.ignored_by_default | table.stopping | table.dumping_core | taker.real_blocked;
  return !not_at_once.contains(signal);
}

// Null if every thread that may take the signal blocks it.
Thread* choose_taker(Destination to, Signal signal) {
  if (to.scope == Destination::Scope::process) {
    return to.thread.process.choose_thread(signal, to.thread);
  }
  return to.thread.wants_signal(signal) ? &to.thread : nullptr;
}

// The last step of sending, once the signal is pending.
void complete_signal(Destination to, Signal signal, const Timer* origin) {
  Thread* const taker = choose_taker(to, signal);
  trace_queued(to, signal, origin, taker);
  if (taker == nullptr) return;
  if (is_fatal_at_once(*taker, signal)) {
    begin_group_exit(to.thread.group(), {.signal = signal});
  } else {
    signal_wake_up(task_of(*taker));
  }
}

}  // namespace

PendingSignals& Destination::queue() const {
  return scope == Scope::thread ? thread.pending : thread.process.pending;
}

Status send_signal(Destination to, const SignalInfo& info, const Timer* origin) {
  const Signal signal = info.signal;
  if (!prepare_signal(to, signal, origin)) return {};
  ThreadGroup& group = to.thread.group();
  const bool real_time = group.signals.is_real_time(signal);
  if (!real_time && to.queue().signals().contains(signal)) {
    trace_not_queued(to, signal, origin, Fact::merged,
                     origin == nullptr ? Clause("signal.merge") : Clause("itimer.lost"));
    return {};
  }
  if (QueuedSignalPtr entry = allocate_entry(group, info)) {
    enqueue_signal(to, std::move(entry), origin);
  } else if (real_time && info.code != SignalCode::user) {
    trace_not_queued(to, signal, origin, Fact::dropped, "signal.limit");
    return fail(kEAGAIN);
  } else {
    to.queue().add_without_details(signal);
    complete_signal(to, signal, origin);
  }
  return {};
}

bool prepare_signal(Destination to, Signal signal, const Timer* origin) {
  ThreadGroup& group = to.thread.group();
  if (group.state >= ProcessState::dying) return false;
  if (group.signals.stopping.contains(signal)) {
    flush_signals(group, {group.signals.resume}, "signal.stop");
  } else if (signal == group.signals.resume) {
    flush_signals(group, group.signals.stopping, "signal.stop");
    continue_process(group);
  }
  if (!group.discards_on_arrival(signal, to.thread)) return true;
  trace_not_queued(to, signal, origin, Fact::dropped, "signal.ignored");
  return false;
}

void enqueue_signal(Destination to, QueuedSignalPtr entry, const Timer* origin) {
  const Signal signal = entry->info.signal;
  to.queue().add(std::move(entry));
  complete_signal(to, signal, origin);
}

void signal_wake_up(Task& task) {
  task.signal_pending = true;
  task.system().scheduler.wake(task);
}

Task& running_thread(ThreadGroup& group) {
  if (Task* interrupted = group.system.interrupted_by_tick) {
    return &interrupted->group() == &group ? *interrupted : *group.leader;
  }
  return group.running.empty() ? *group.leader : *group.running.begin()->second;
}

}  // namespace timersim
