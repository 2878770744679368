#include "kernel/signals/dequeue.h"

#include <utility>

#include "kernel/signals/send.h"
#include "kernel/system.h"

namespace timersim {
namespace {

using Scope = Destination::Scope;

Signal next_signal(const System& system, SignalSet signals) {
  const SignalSet urgent = signals & system.urgent_signals;
  return (urgent.empty() ? signals : urgent).lowest();
}

bool dequeue_from(Destination place, SignalSet wanted, SignalInfo& info) {
  ThreadGroup& group = place.thread.group();
  PendingSignals& queue = place.queue();
  while (!(queue.signals() & wanted).empty()) {
    const Signal signal = next_signal(group.system, queue.signals() & wanted);
    const QueuedSignalPtr entry = queue.take(signal);
    trace_dequeued(place, signal, entry.get());
    // Any SIGALRM restarts a periodic ITIMER_REAL, whoever sent it.
    if (place.scope == Scope::process && signal == group.signals.alarm) {
      group.interval_timers.rearm();
    }
    if (!entry) {
      info = {.signal = signal};
      return true;
    }
    info = entry->info;
    if (entry->on_dequeued(info)) return true;
  }
  return false;
}

// False unless the Chooser has another signal taken than the usual one.
bool dequeue_chosen(Task& task, SignalSet wanted, SignalInfo& info) {
  const SignalSet own = task.pending.signals() & wanted;
  const SignalSet all = own | (task.process.pending.signals() & wanted);
  if (all.empty()) return false;
  System& system = task.system();
  const Signal chosen =
      system.choices->choose_signal(task, all, next_signal(system, own.empty() ? all : own));
  return chosen != 0 && dequeue_from({task, own.contains(chosen) ? Scope::thread : Scope::process},
                                     {chosen}, info);
}

void flush_from(Destination place, SignalSet signals, Clause why) {
  PendingSignals& queue = place.queue();
  (queue.signals() & signals).for_each([&](Signal signal) {
    while (queue.signals().contains(signal)) {
      const QueuedSignalPtr entry = queue.take(signal);
      trace_flushed(place, signal, entry.get(), why);
      if (entry) entry->on_flushed();
    }
  });
}

}  // namespace

bool dequeue_signal(Task& task, SignalSet wanted, SignalInfo& info) {
  const bool found = (task.system().choices && dequeue_chosen(task, wanted, info)) ||
                     dequeue_from({task, Scope::thread}, wanted, info) ||
                     dequeue_from({task, Scope::process}, wanted, info);
  task.signal_pending = !task.deliverable().empty();
  return found;
}

[[gnu::noinline, gnu::cold]] void flush_signals(ThreadGroup& group, SignalSet signals, Clause why) {
  flush_from({*group.leader, Scope::process}, signals, why);
  for (Thread& thread : group.threads) flush_from({task_of(thread), Scope::thread}, signals, why);
}

void set_signal_mask(Task& task, SignalSet blocked) {
  blocked = blocked & task.process.signals.blockable;
  if (blocked == task.blocked) return;
  if (task.signal_pending) retarget_signals(task, blocked - task.blocked);
  task.blocked = blocked;
  trace(task, Change::blocks);
  task.signal_pending = false;
  if (!task.deliverable().empty() || task.process.state == ProcessState::stopped) {
    signal_wake_up(task);
  }
}

void set_temporary_mask(Task& task, SignalSet blocked) {
  if (task.saved_mask) return;
  task.saved_mask = task.blocked;
  set_signal_mask(task, blocked);
}

void restore_saved_mask(Task& task) {
  if (task.saved_mask) set_signal_mask(task, *std::exchange(task.saved_mask, {}));
}

void retarget_signals(Task& task, SignalSet signals) {
  Process& process = task.process;
  signals = signals & process.pending.signals();
  for (Thread* other = &process.next_after(task); other != &task && !signals.empty();
       other = &process.next_after(*other)) {
    if ((signals - other->blocked).empty()) continue;
    signals = signals & other->blocked;
    signal_wake_up(task_of(*other));
  }
}

}  // namespace timersim
