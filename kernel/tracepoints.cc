#include "kernel/tracepoints.h"

#include <algorithm>

#include "kernel/signals/send.h"
#include "kernel/system.h"

namespace timersim {
namespace {

TimerRef name_of(const Timer* origin) { return origin != nullptr ? origin->name() : TimerRef{}; }

TimerRef timer_behind(const ThreadGroup& group, const SignalInfo& info) {
  if (info.code != SignalCode::timer) return {};
  return {TimerRef::Kind::posix, number_of(group.id), info.timer};
}

TimerRef timer_behind(Destination place, const QueuedSignal* entry) {
  return entry != nullptr ? timer_behind(place.thread.group(), entry->info) : TimerRef{};
}

ThreadChoice reason_for(Destination to, const Thread* taker) {
  if (taker == nullptr) return ThreadChoice::none;
  if (to.scope == Destination::Scope::thread) return ThreadChoice::addressed;
  const auto& choices = to.thread.system().choices;
  if (choices && choices->has_changed_taker()) return ThreadChoice::chosen;
  if (taker != &to.thread) return ThreadChoice::next_able;
  if (to.is_running) return ThreadChoice::running;
  return taker == to.thread.group().leader ? ThreadChoice::first_thread : ThreadChoice::named;
}

void trace_pending(Change change, Destination place, Signal signal, TimerRef origin) {
  const Task& task = place.thread;
  trace(task.system(),
        {.change = change,
         .process = number_of(task.process.id),
         .thread = place.scope == Destination::Scope::thread ? number_of(task.id) : 0,
         .timer = origin,
         .signal = signal,
         .signals = place.queue().signals().bits()});
}

}  // namespace

void trace(const System& system, TraceEvent event) {
  event.time = system.to_run_time(system.now());
  if (system.listener != nullptr) system.listener->on_trace(event);
}

void trace(const System& system, StateChange change) {
  change.time = system.to_run_time(system.now());
  if (system.listener != nullptr) system.listener->on_change(change);
}

void trace(const ThreadGroup& group, TraceEvent event) {
  event.process = number_of(group.id);
  trace(group.system, event);
}

void trace(const Task& task, Fact fact, Clause clause, Signal signal) {
  task.system().if_traced([=, &task] {
    trace(task.group(),
          {.fact = fact, .clause = clause, .thread = number_of(task.id), .signal = signal});
  });
}

void trace(const Task& task, Change change) {
  task.system().if_traced([=, &task] {
    trace(task.system(), {.change = change,
                          .process = number_of(task.process.id),
                          .thread = number_of(task.id),
                          .signals = task.blocked.bits()});
  });
}

void trace_actions(const ThreadGroup& group) {
  group.system.if_traced([=, &group] {
    SignalSet caught;
    SignalSet ignored;
    group.signals.all.for_each([&](Signal signal) {
      const Handler handler = group.actions.of(signal).handler;
      if (handler != Handler::by_default)
        (handler == Handler::ignore ? ignored : caught).add(signal);
    });
    const int process = number_of(group.id);
    trace(group.system, {.change = Change::catches, .process = process, .signals = caught.bits()});
    trace(group.system, {.change = Change::ignores, .process = process, .signals = ignored.bits()});
  });
}

void trace_queued(Destination to, Signal signal, const Timer* origin, const Thread* taker) {
  to.thread.system().if_traced([=] {
    trace_pending(Change::signal_added, to, signal, name_of(origin));
    const ThreadGroup& group = to.thread.group();
    const auto could_too = [&](const Thread& t) {
      return &t != taker && !t.blocked.contains(signal);
    };
    const bool is_choice = taker != nullptr && to.scope == Destination::Scope::process &&
                           std::any_of(group.threads.begin(), group.threads.end(), could_too);
    const bool kept_though_ignored = taker == nullptr && group.ignores(signal);
    trace(group,
          {.fact = Fact::queued,
           .clause = kept_though_ignored ? Clause("signal.ignored") : Clause("signal.pending"),
           .thread = taker != nullptr ? number_of(taker->id) : 0,
           .timer = name_of(origin),
           .signal = signal,
           .count = is_choice ? 1 : 0,
           .choice = reason_for(to, taker)});
  });
}

void trace_not_queued(Destination to, Signal signal, const Timer* origin, Fact fact, Clause why) {
  trace(to.thread.group(),
        {.fact = fact, .clause = why, .timer = name_of(origin), .signal = signal});
}

void trace_dequeued(Destination from, Signal signal, const QueuedSignal* entry) {
  from.thread.system().if_traced(
      [=] { trace_pending(Change::signal_removed, from, signal, timer_behind(from, entry)); });
}

void trace_left_pending(Destination place, Signal signal) {
  trace_pending(Change::signal_added, place, signal, {});
}

void trace_flushed(Destination from, Signal signal, const QueuedSignal* entry, Clause why) {
  trace_dequeued(from, signal, entry);
  trace(
      from.thread.group(),
      {.fact = Fact::dropped, .clause = why, .timer = timer_behind(from, entry), .signal = signal});
}

void trace_taken(const Task& task, const SignalInfo& info, Fact fact, Clause why) {
  task.system().if_traced([=, &task, &info] {
    trace(task.group(), {.fact = fact,
                         .clause = why,
                         .thread = number_of(task.id),
                         .timer = timer_behind(task.group(), info),
                         .signal = info.signal,
                         .count = fact != Fact::dropped ? info.overrun : 0});
  });
}

}  // namespace timersim
