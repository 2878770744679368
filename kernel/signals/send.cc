#include "kernel/signals/send.h"

#include <memory>
#include <tuple>
#include <utility>

#include "kernel/signals/dequeue.h"
#include "kernel/system.h"
#include "kernel/tasks/lifecycle.h"

namespace timersim {
namespace {

// An entry that also counts against SIGQUEUE_MAX.
class CountedEntry : public QueuedSignal {
 public:
  CountedEntry(const SignalInfo& details, System& system, std::shared_ptr<int64_t> count)
      : QueuedSignal(details, system.signal_slots_in_use), count_(std::move(count)) {
    ++*count_;
  }
  ~CountedEntry() override { --*count_; }

 private:
  std::shared_ptr<int64_t> count_;
};

// Null if there is no room.
QueuedSignalPtr allocate_entry(ThreadGroup& receiver, ThreadGroup& sender, const SignalInfo& info) {
  System& system = receiver.system;
  const Profile& profile = system.profile;
  const bool exempt = !receiver.signals.is_real_time(info.signal) && info.code >= SignalCode::user;
  if (!exempt && std::cmp_greater_equal(system.signal_slots_in_use, receiver.pending_limit.soft))
    return {};
  if (info.code != SignalCode::queue && profile.queueing != Queueing::all_signals) {
    return new QueuedSignal(info, system.signal_slots_in_use);
  }
  std::shared_ptr<int64_t>& count =
      (profile.sigqueue_counts_at == SigqueueAccount::sender ? sender : receiver).sigqueue_entries;
  if (!count) count = std::make_shared<int64_t>();
  return *count == profile.sigqueue_max ? nullptr : new CountedEntry(info, system, count);
}

// Whether a signal that there is no room for is refused, rather than sent without its details.
bool needs_entry(const ThreadGroup& receiver, const SignalInfo& info) {
  if (receiver.system.profile.queueing != Queueing::real_time_signals)
    return info.code == SignalCode::queue;
  return receiver.signals.is_real_time(info.signal) && info.code != SignalCode::user;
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
    Thread* const usual = to.thread.process.choose_thread(signal, to.thread);
    const auto& choices = to.thread.system().choices;
    return choices && usual != nullptr ? &choices->choose_taker(*usual, signal) : usual;
  }
  return to.thread.wants_signal(signal) ? &to.thread : nullptr;
}

// The last step of sending, once the signal is pending.
void complete_signal(Destination to, Signal signal, const Timer* origin) {
  Thread* const taker = choose_taker(to, signal);
  trace_queued(to, signal, origin, taker);
  if (WaitQueue& readers = to.thread.group().signalfd_readers; !readers.empty()) readers.wake_all();
  if (taker == nullptr) return;
  if (is_fatal_at_once(*taker, signal)) {
    begin_group_exit(to.thread.group(), {.signal = signal});
  } else {
    signal_wake_up(task_of(*taker));
  }
}

Status send(Destination to, const SignalInfo& info, ThreadGroup& sender, const Timer* origin) {
  const Signal signal = info.signal;
  if (!prepare_signal(to, signal, origin)) return {};
  ThreadGroup& receiver = to.thread.group();
  const bool is_pending = to.queue().signals().contains(signal);
  if (!is_pending || queues_repeats(receiver, info)) {
    if (QueuedSignalPtr entry = allocate_entry(receiver, sender, info)) {
      enqueue_signal(to, std::move(entry), origin);
      return {};
    }
    if (needs_entry(receiver, info)) {
      trace_not_queued(to, signal, origin, Fact::dropped, "signal.limit");
      return fail(kEAGAIN);
    }
  }
  if (is_pending) {
    trace_not_queued(to, signal, origin, Fact::merged,
                     origin == nullptr ? Clause("signal.merge") : Clause("itimer.lost"));
  } else {
    to.queue().add_without_details(signal);
    complete_signal(to, signal, origin);
  }
  return {};
}

}  // namespace

PendingSignals& Destination::queue() const {
  return scope == Scope::thread ? thread.pending : thread.process.pending;
}

Status send_signal(Destination to, const SignalInfo& info, ThreadGroup& sender) {
  return send(to, info, sender, nullptr);
}

void send_kernel_signal(Destination to, const SignalInfo& info, const Timer* origin) {
  std::ignore = send(to, info, to.thread.group(), origin);
}

bool queues_repeats(const ThreadGroup& receiver, const SignalInfo& info) {
  switch (receiver.system.profile.queueing.value) {
    case Queueing::real_time_signals: return receiver.signals.is_real_time(info.signal);
    case Queueing::all_signals: return true;
    case Queueing::by_code: break;
  }
  const SignalAction& action = receiver.actions.of(info.signal);
  const bool wants_details =
      action.handler <= Handler::ignore || action.has(SignalAction::kSigInfo);
  return wants_details && (info.code == SignalCode::queue || info.code == SignalCode::timer);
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
  if (!group.ignores(signal)) return true;
  // The action of a blocked signal may change before it is unblocked.
  if (group.system.profile.keeps_blocked_ignored_signal && to.thread.blocks_by_choice(signal))
    return true;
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

Destination to_running_thread(ThreadGroup& group) {
  Task* running = group.system.in_kernel;
  if (running == nullptr && !group.running.empty()) running = group.running.begin()->second;
  const bool is_running = running != nullptr && &running->group() == &group;
  return {is_running ? *running : *group.leader, Destination::Scope::process, is_running};
}

}  // namespace timersim
