#include "kernel/signals/signal_queueing.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "kernel/system.h"
#include "kernel/tasks/lifecycle.h"

namespace timersim {
namespace {

using Scope = Destination::Scope;

// An entry from sigqueue, which also counts against SIGQUEUE_MAX.
class SigqueueEntry : public QueuedSignal {
 public:
  SigqueueEntry(const SignalInfo& details, TaskGroup& group)
      : QueuedSignal(details, group.system.signal_slots_in_use), count_(++group.sigqueue_entries) {}
  ~SigqueueEntry() override { --count_; }

 private:
  int64_t& count_;
};

PendingSignals& queue_of(Destination to) {
  return to.scope == Scope::thread ? to.thread.pending : to.thread.process.pending;
}

void notify(Task& task) {
  task.notified = true;
  task.system().scheduler.wake(task);
}

TimerRef name_of(const Timer* origin) { return origin != nullptr ? origin->name() : TimerRef{}; }

[[gnu::noinline]] void trace_queued(Destination to, Signal signal, const Timer* origin,
                                    const Thread* taker) {
  note_pending(Change::signal_added, to, signal, name_of(origin));
  const TaskGroup& group = to.thread.group();
  const auto could_too = [&](const Thread& t) {
    return &t != taker && !t.blocked.contains(signal);
  };
  const bool is_choice = taker != nullptr && to.scope == Scope::process &&
                         std::any_of(group.threads.begin(), group.threads.end(), could_too);
  const bool kept_though_ignored = taker == nullptr && group.ignores(signal);
  group.system.trace(
      group, {.fact = Fact::queued,
              .clause = kept_though_ignored ? Clause("signal.ignored") : Clause("signal.pending"),
              .thread = taker != nullptr ? number_of(taker->id) : 0,
              .timer = name_of(origin),
              .signal = signal,
              .count = is_choice ? 1 : 0});
}

// A fatal signal acts as it is sent, ahead of any other, unless there is a core to be dumped.
bool is_fatal_at_once(const Thread& taker, Signal signal) {
  if (taker.process.actions.of(signal).handler != Handler::by_default) [[likely]]
    return false;
  const SignalTable& table = taker.process.signals;
  const SignalSet not_at_once =
      table.ignored_by_default | table.stopping | table.dumping_core | taker.blocked_before_wait;
  return !not_at_once.contains(signal);
}

// Finds a thread for a signal that has just become pending.
void announce(Destination to, Signal signal, const Timer* origin) {
  TaskGroup& group = to.thread.group();
  Thread* taker = &to.thread;
  if (to.scope == Scope::process) [[likely]] {
    taker = group.choose_thread(signal, to.thread);
  } else if (!taker->can_take(signal)) {
    taker = nullptr;
  }
  if (group.system.is_traced()) trace_queued(to, signal, origin, taker);
  if (taker == nullptr) return;

  if (is_fatal_at_once(*taker, signal)) {
    doom(group, {.signal = signal});
  } else {
    notify(task_of(*taker));
  }
}

// Null if there is no room.
QueuedSignalPtr make_entry(TaskGroup& group, const SignalInfo& info) {
  System& system = group.system;
  const bool exempt = !group.signals.is_real_time(info.signal) && info.code >= SignalCode::user;
  if (!exempt && std::cmp_greater_equal(system.signal_slots_in_use, group.pending_limit)) return {};
  if (info.code != SignalCode::queue) return new QueuedSignal(info, system.signal_slots_in_use);
  return group.sigqueue_entries == system.profile.sigqueue_max ? nullptr
                                                               : new SigqueueEntry(info, group);
}

Signal first_of(const System& system, SignalSet signals) {
  const SignalSet faults = signals & system.signals.faults;
  if (faults.empty()) [[likely]]
    return signals.lowest();
  return (system.profile.faults_go_first ? faults : signals).lowest();
}

bool take_from(Destination place, SignalSet wanted, SignalInfo& info) {
  TaskGroup& group = place.thread.group();
  PendingSignals& queue = queue_of(place);
  while (!(queue.signals() & wanted).empty()) {
    const Signal signal = first_of(group.system, queue.signals() & wanted);
    const QueuedSignalPtr entry = queue.take(signal);
    if (group.system.is_traced()) {
      note_pending(Change::signal_removed, place, signal,
                   entry ? timer_behind(group, entry->info) : TimerRef{});
    }
    // Any SIGALRM will do for this, whoever sent it.
    if (place.scope == Scope::process && signal == group.signals.alarm) [[unlikely]] {
      group.interval_timers.end_rest();
    }
    if (!entry) [[unlikely]] {
      info = {.signal = signal};
      return true;
    }
    if (entry->on_taken()) [[likely]] {
      std::memcpy(&info, &entry->info, sizeof info);  // Whole: GCC would take it apart.
      return true;
    }
  }
  return false;
}

void discard_from(Destination place, SignalSet signals, Clause why) {
  TaskGroup& group = place.thread.group();
  PendingSignals& queue = queue_of(place);
  (queue.signals() & signals).for_each([&](Signal signal) {
    while (queue.signals().contains(signal)) {
      const QueuedSignalPtr entry = queue.take(signal);
      const TimerRef timer = entry ? timer_behind(group, entry->info) : TimerRef{};
      note_pending(Change::signal_removed, place, signal, timer);
      group.system.trace(group,
                         {.fact = Fact::dropped, .clause = why, .timer = timer, .signal = signal});
      if (entry) entry->on_discarded();
    }
  });
}

}  // namespace

Status send_signal(Destination to, const SignalInfo& info, const Timer* origin) {
  const Signal signal = info.signal;
  if (!admit_signal(to, signal, origin)) return {};
  TaskGroup& group = to.thread.group();
  const auto trace = [&](Fact fact, Clause clause) {
    group.system.trace(
        group, {.fact = fact, .clause = clause, .timer = name_of(origin), .signal = signal});
  };

  const bool real_time = group.signals.is_real_time(signal);
  if (!real_time && queue_of(to).signals().contains(signal)) {
    trace(Fact::merged, origin == nullptr ? Clause("signal.merge") : Clause("itimer.lost"));
    return {};
  }
  if (QueuedSignalPtr entry = make_entry(group, info)) {
    enqueue_signal(to, std::move(entry), origin);
  } else if (real_time && info.code != SignalCode::user) {
    trace(Fact::dropped, "signal.limit");
    return fail(kEAGAIN);
  } else {
    queue_of(to).add_without_details(signal);
    announce(to, signal, origin);
  }
  return {};
}

bool admit_signal(Destination to, Signal signal, const Timer* origin) {
  TaskGroup& group = to.thread.group();
  if (group.state >= ProcessState::dying) return false;
  if (group.signals.stopping.contains(signal)) {
    discard_pending(group, {group.signals.resume}, "signal.stop");
  } else if (signal == group.signals.resume) {
    discard_pending(group, group.signals.stopping, "signal.stop");
    continue_process(group);
  }
  if (!group.discards_on_arrival(signal, to.thread)) return true;
  group.system.trace(group, {.fact = Fact::dropped,
                             .clause = "signal.ignored",
                             .timer = name_of(origin),
                             .signal = signal});
  return false;
}

void enqueue_signal(Destination to, QueuedSignalPtr entry, const Timer* origin) {
  const Signal signal = entry->info.signal;
  queue_of(to).add(std::move(entry));
  announce(to, signal, origin);
}

bool take_signal(Task& task, SignalSet wanted, SignalInfo& info) {
  const bool taken = take_from({task, Scope::thread}, wanted, info) ||
                     take_from({task, Scope::process}, wanted, info);
  task.notified = !task.deliverable().empty();
  return taken;
}

[[gnu::noinline]] void discard_pending(TaskGroup& group, SignalSet signals, Clause why) {
  discard_from({*group.leader, Scope::process}, signals, why);
  for (Thread& thread : group.threads) discard_from({task_of(thread), Scope::thread}, signals, why);
}

void set_signal_mask(Task& task, SignalSet blocked) {
  set_valid_signal_mask(task, blocked & task.process.signals.blockable);
}

void set_valid_signal_mask(Task& task, SignalSet blocked) {
  if (blocked == task.blocked) [[unlikely]]
    return;
  if (task.notified) [[unlikely]]
    pass_on_signals(task, blocked - task.blocked);
  task.blocked = blocked;
  task.system().note(task, Change::blocks);
  task.notified = false;
  if (!task.deliverable().empty() || task.process.state == ProcessState::stopped) [[unlikely]]
    notify(task);
}

[[gnu::noinline]] void pass_on_signals(Task& task, SignalSet signals) {
  Process& process = task.process;
  signals = signals & process.pending.signals();
  for (Thread* other = &process.next_after(task); other != &task && !signals.empty();
       other = &process.next_after(*other)) {
    if ((signals - other->blocked).empty()) continue;
    signals = signals & other->blocked;
    notify(task_of(*other));
  }
}

Task& running_thread(TaskGroup& group) {
  if (Task* interrupted = group.system.interrupted_by_tick) [[unlikely]] {
    return &interrupted->group() == &group ? *interrupted : *group.leader;
  }
  if (group.running.empty()) [[likely]]
    return *group.leader;
  return *group.running.begin()->second;
}

[[gnu::noinline]] void note_pending(Change change, Destination place, Signal signal,
                                    TimerRef origin) {
  place.thread.system().note(
      {.change = change,
       .process = number_of(place.thread.process.id),
       .thread = place.scope == Scope::thread ? number_of(place.thread.id) : 0,
       .timer = origin,
       .signal = signal,
       .signals = queue_of(place).signals().bits()});
}

[[gnu::noinline]] void note_actions(const TaskGroup& group) {
  if (group.system.listener == nullptr) return;
  SignalSet caught;
  SignalSet ignored;
  group.signals.all.for_each([&](Signal signal) {
    const Handler handler = group.actions.of(signal).handler;
    if (handler != Handler::by_default) (handler == Handler::ignore ? ignored : caught).add(signal);
  });
  const int process = number_of(group.id);
  group.system.note({.change = Change::catches, .process = process, .signals = caught.bits()});
  group.system.note({.change = Change::ignores, .process = process, .signals = ignored.bits()});
}

TimerRef timer_behind(const TaskGroup& group, const SignalInfo& info) {
  if (info.code != SignalCode::timer) return {};
  return {TimerRef::Kind::posix, number_of(group.id), info.timer};
}

}  // namespace timersim
