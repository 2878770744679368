#include "tools/views/story/kernel_history.h"

#include <algorithm>

namespace timersim {
namespace {

using Activity = ThreadHistory::Activity;
using Life = ProcessHistory::State::Life;
using Phase = TimerHistory::Phase;

void set_mask(ThreadHistory& thread, SignalSet mask, Moment now) {
  ProcessHistory& process = *thread.process;
  (thread.blocked.latest() - mask).for_each([&](Signal s) { --process.blockers[s]; });
  (mask - thread.blocked.latest()).for_each([&](Signal s) { ++process.blockers[s]; });
  thread.blocked.set(now, mask);
  SignalSet by_all;
  for (Signal signal = 1; signal <= SignalSet::kHighest && process.living_threads > 0; ++signal) {
    if (process.blockers[signal] == process.living_threads) by_all.add(signal);
  }
  process.blocked.set(now, by_all);
}

void set_life(ProcessHistory& process, Life life, Moment now) {
  process.state.change(now, [&](auto& state) { state.life = life; });
}

void set_phase(TimerHistory& timer, Phase phase, Moment now) {
  timer.state.change(now, [&](auto& state) { state.phase = phase; });
}

void show_waiting(QueueHistory& queue, Moment now) {
  const size_t count = queue.waiting.size();
  queue.state.set(now, {count, count == 0 ? Instant() : queue.waiting.front().since});
}

Activity activity_after(Change change, bool stopped) {
  switch (change) {
    case Change::computes: return Activity::computing;
    case Change::computes_in_kernel: return Activity::computing_in_kernel;
    case Change::stands_in_line: return Activity::in_line;
    case Change::sleeps: return stopped ? Activity::stopped : Activity::asleep;
    case Change::idles: return stopped ? Activity::stopped : Activity::idle;
    case Change::thread_started: return Activity::idle;
    default: return Activity::running;
  }
}

}  // namespace

// ---- Finding things ----

ProcessHistory& KernelHistory::process(Pid id, Moment now) {
  ProcessHistory*& process = processes_by_id_[id];
  if (process == nullptr) {
    process = &processes_.emplace_back(ProcessHistory{.id = id});
    set_life(*process, Life::alive, now);
  }
  return *process;
}

ThreadHistory& KernelHistory::thread(Tid id, Pid owner, Moment now) {
  ThreadHistory*& thread = threads_by_id_[id];
  if (thread == nullptr) {
    thread = &threads_.emplace_back(ThreadHistory{.id = id, .process = &process(owner, now)});
    thread->state.set(now, {Activity::idle});
    thread->process->threads.push_back(thread);
    ++thread->process->living_threads;
    set_mask(*thread, {}, now);
  }
  return *thread;
}

TimerHistory& KernelHistory::timer(const TimerRef& ref, Moment now) {
  const auto found = timers_by_ref_.find(ref);
  TimerHistory& timer = found != timers_by_ref_.end() ? *found->second : make_timer(ref, now);
  // A timer gets its name only when the call that makes it has returned.
  if (timer.label.empty()) timer.label = labels_.of(ref);
  return timer;
}

TimerHistory& KernelHistory::make_timer(const TimerRef& ref, Moment now) {
  // The owner of a thread's interval timer is that thread.
  const auto thread = threads_by_id_.find(Tid{ref.process});
  const ProcessHistory* const owner =
      thread != threads_by_id_.end() ? thread->second->process : &process(Pid{ref.process}, now);
  TimerHistory& timer = timers_.emplace_back(TimerHistory{.ref = ref, .process = owner});
  set_phase(timer, Phase::disarmed, now);
  return *(timers_by_ref_[ref] = live_timers_[ref] = &timer);
}

QueueHistory& KernelHistory::queue(const ProcessHistory& owner, const ThreadHistory* thread,
                                   Signal signal) {
  QueueHistory*& queue =
      queues_by_owner_[{owner.id, thread != nullptr ? thread->id : Tid{}, signal}];
  if (queue == nullptr) queue = &queues_.emplace_back(QueueHistory{&owner, thread, signal});
  return *(last_queues_[{owner.id, signal}] = queue);
}

QueueHistory& KernelHistory::queue_of(const TraceEvent& event, Moment now) {
  const Pid owner{event.process};
  // A thread may have taken several before it enters the handler of any.
  for (const Tid thread : {Tid{}, Tid{event.thread}}) {
    const auto found = queues_by_owner_.find({owner, thread, event.signal});
    if (found == queues_by_owner_.end()) continue;
    QueueHistory& queue = *found->second;
    if (event.fact == Fact::merged ? !queue.waiting.empty() : !queue.taken.empty()) return queue;
  }
  const auto last = last_queues_.find({owner, event.signal});
  if (last != last_queues_.end()) return *last->second;
  return queue(process(owner, now), nullptr, event.signal);
}

void KernelHistory::label_timers() {
  for (TimerHistory& timer : timers_) {
    if (timer.label.empty()) timer.label = labels_.of(timer.ref);
  }
}

Duration KernelHistory::time_awake(Instant time) const {
  const auto begun =
      std::ranges::upper_bound(suspensions_, time, {}, &Suspension::from) - suspensions_.begin();
  if (begun == 0) return time.since_zero();
  return std::max(time, suspensions_[begun - 1].to).since_zero() - suspended_in_all_[begun - 1];
}

void KernelHistory::forget_past() {
  for (ProcessHistory& process : processes_) {
    process.state.forget_past();
    process.blocked.forget_past();
  }
  for (ThreadHistory& thread : threads_) {
    thread.state.forget_past();
    thread.blocked.forget_past();
  }
  for (QueueHistory& queue : queues_) queue.state.forget_past();
  for (TimerHistory& timer : timers_) {
    timer.state.forget_past();
    timer.pending_since.forget_past();
  }
}

// ---- Changes of state ----

void KernelHistory::update_cpu_timers(const Snapshot& snapshot, Moment now) {
  for (const ProcessSnapshot& owner : snapshot.processes) {
    for (const TimerState& seen : owner.timers) {
      if (!seen.on_cpu_clock) continue;
      timer(seen.timer, now).state.change(now, [&](auto& state) {
        state.due = now.time;
        state.left = seen.setting.value;
      });
    }
  }
}

void KernelHistory::apply(const StateChange& change, Moment now) {
  const SignalSet signals = SignalSet::from_bits(change.signals);
  if (change.change >= Change::timer_made) {
    apply_to_timer(change, now);
  } else if (change.change >= Change::signal_added) {
    apply_to_queue(change, now);
  } else if (change.change >= Change::catches) {
    process(Pid{change.process}, now).state.change(now, [&](auto& state) {
      (change.change == Change::catches ? state.caught : state.ignored) = signals;
    });
  } else {
    apply_to_thread(change, now);
  }
}

void KernelHistory::apply_to_thread(const StateChange& change, Moment now) {
  ThreadHistory& it = thread(Tid{change.thread}, Pid{change.process}, now);
  if (it.has_ended()) return;
  if (change.change == Change::blocks) {
    set_mask(it, SignalSet::from_bits(change.signals), now);
  } else if (change.change == Change::execs) {
    it.outer.clear();
    it.state.change(now, [](auto& state) { state.handler = 0; });
    threads_by_id_[first_thread_of(it.process->id)] = &it;
  } else {
    const bool stopped = it.process->state.latest().life == Life::stopped;
    it.state.change(now,
                    [&](auto& state) { state.activity = activity_after(change.change, stopped); });
  }
}

void KernelHistory::apply_to_queue(const StateChange& change, Moment now) {
  const Pid owner{change.process};
  QueueHistory& it =
      queue(process(owner, now),
            change.thread != 0 ? &thread(Tid{change.thread}, owner, now) : nullptr, change.signal);
  TimerHistory* const sender = change.timer != TimerRef{} ? &timer(change.timer, now) : nullptr;
  if (change.change == Change::signal_added && sender == nullptr && !it.taken.empty() &&
      it.last_taken == now) {
    // It has left with no fate told, and come straight back: it has only lost its details.
    it.waiting.push_back({it.taken.back().since});
    it.taken.pop_back();
  } else if (change.change == Change::signal_added) {
    it.waiting.push_back({now.time, sender});
    if (sender != nullptr) sender->signal_since = now.time;
  } else if (!it.waiting.empty()) {
    auto leaving = std::ranges::find_if(it.waiting, [&](const PendingSignal& one) {
      return sender == nullptr || (one.sender != nullptr && one.sender->ref == sender->ref);
    });
    if (leaving == it.waiting.end()) leaving = it.waiting.begin();
    it.taken.push_back(*leaving);
    it.last_taken = now;
    it.waiting.erase(leaving);
    // Those that came without details are not counted one by one.
    if (!SignalSet::from_bits(change.signals).contains(change.signal)) it.waiting.clear();
  }
  show_waiting(it, now);
}

void KernelHistory::apply_to_timer(const StateChange& change, Moment now) {
  if (change.change == Change::timer_made) {
    make_timer(change.timer, now).signal = change.signal;
    return;
  }
  TimerHistory& it = timer(change.timer, now);
  if (change.change == Change::timer_aimed) {
    it.clock = change.clock;
    it.step = change.step;
  } else if (change.change == Change::timer_halted) {
    set_phase(it, Phase::disarmed, now);
  } else {
    end_timer(it, now);
  }
}

// ---- Facts ----

void KernelHistory::apply(const TraceEvent& event, Moment now) {
  if (event.timer != TimerRef{}) apply_to_timer(event, now);
  const Pid owner{event.process};
  const auto its_thread = [&]() -> auto& { return thread(Tid{event.thread}, owner, now); };
  switch (event.fact) {
    case Fact::delivered: {
      ThreadHistory& it = its_thread();
      it.outer.push_back(it.state.latest());
      it.state.set(now, {Activity::running, event.signal});
      break;
    }
    case Fact::handler_returned: {
      ThreadHistory& it = its_thread();
      if (it.outer.empty()) break;
      it.state.set(now, {Activity::running, it.outer.back().handler, it.outer.back().call});
      it.outer.pop_back();
      break;
    }
    case Fact::jumped:
      its_thread().outer.clear();
      return its_thread().state.set(now, {Activity::running});
    // These come just ahead of the change that they announce.
    case Fact::switched:
    case Fact::preempted:
    case Fact::waits_for_cpu:
      return its_thread().state.change(now, [&](auto& state) {
        state.activity = event.fact == Fact::switched ? Activity::running : Activity::in_line;
      });
    case Fact::thread_ended: return end_thread(its_thread(), now);
    case Fact::stopped: return set_life(process(owner, now), Life::stopped, now);
    case Fact::continued: return set_life(process(owner, now), Life::alive, now);
    case Fact::killed:
    case Fact::exited: return end_process(process(owner, now), now);
    case Fact::clock_set: step_clock(TimeBase::time_of_day, event.value, now); [[fallthrough]];
    case Fact::tai_offset_set: return step_clock(TimeBase::tai, event.value, now);
    case Fact::suspended: return suspend(event.value, now);
    case Fact::woke: return set_frozen(false, now);
    default: break;
  }
}

void KernelHistory::apply_to_timer(const TraceEvent& event, Moment now) {
  TimerHistory& it = timer(event.timer, now);
  const bool on_cpu = it.clock == TimeBase::cpu;
  switch (event.fact) {
    case Fact::armed: it.skipped = 0; [[fallthrough]];
    case Fact::reloaded:
      it.next_expiry = now.time + event.value;
      it.settled = now.time;
      it.state.set(now, {Phase::armed, it.clock, on_cpu ? now.time : it.next_expiry,
                         on_cpu ? event.value : 0_ns, event.interval});
      break;
    case Fact::expired:
      it.next_expiry = it.next_expiry + it.step;
      it.settled = now.time;
      set_phase(it, it.step.is_zero() ? Phase::disarmed : Phase::resting, now);
      break;
    case Fact::overrun:
    case Fact::lost:
      it.next_expiry = now.time - event.value + event.interval;
      it.skipped += std::min(event.count, INT64_MAX - it.skipped);
      break;
    case Fact::queued:
    case Fact::merged: it.pending_since.set(now, it.signal_since); break;
    case Fact::dropped: it.pending_since.set(now, std::nullopt); break;
    case Fact::delivered:
    case Fact::accepted: it.skipped = 0; break;
    case Fact::disarmed: return set_phase(it, Phase::disarmed, now);
    case Fact::deleted: return end_timer(it, now);
    default: break;
  }
  // Only a POSIX timer's count can last beyond a new period.
  if (event.fact == Fact::reloaded && it.ref.kind != TimerRef::Kind::posix) it.skipped = 0;
}

// ---- Clocks ----

void KernelHistory::step_clock(TimeBase clock, Duration by, Moment now) {
  for (const auto& [ref, timer] : live_timers_) {
    if (timer->clock != clock) continue;
    timer->next_expiry = timer->next_expiry - by;
    timer->settled = now.time;
    timer->state.change(now, [&](auto& state) {
      if (state.phase == Phase::armed) state.due = state.due - by;
    });
  }
}

// To the timers of a clock that stands still, it is as if that clock had been set back.
void KernelHistory::suspend(Duration length, Moment now) {
  const Instant waking = now.time + length;
  suspended_in_all_.push_back(now.time.since_zero() - time_awake(now.time) + length);
  suspensions_.push_back({now.time, waking});
  if (!counts_suspend(TimeBase::elapsed)) step_clock(TimeBase::elapsed, 0_ns - length, now);
  for (const auto& [ref, timer] : live_timers_) timer->settled = waking;
  set_frozen(true, now);
}

void KernelHistory::set_frozen(bool frozen, Moment now) {
  const auto set = [&](auto& state) { state.is_frozen = frozen; };
  for (const auto& [ref, timer] : live_timers_) {
    if (!counts_suspend(timer->clock)) timer->state.change(now, set);
  }
  for (ThreadHistory& thread : threads_) {
    if (!thread.has_ended()) thread.state.change(now, set);
  }
}

bool KernelHistory::counts_suspend(TimeBase clock) const {
  return clock == TimeBase::elapsed ? profile_.monotonic_counts_suspend.value
                                    : clock != TimeBase::cpu;
}

// ---- Ends ----

void KernelHistory::end_timer(TimerHistory& timer, Moment now) {
  set_phase(timer, Phase::gone, now);
  live_timers_.erase(timer.ref);
}

void KernelHistory::end_thread(ThreadHistory& thread, Moment now) {
  if (thread.has_ended()) return;
  thread.state.set(now, {Activity::ended});
  --thread.process->living_threads;
  set_mask(thread, {}, now);
  empty_queues(*thread.process, &thread, now);
}

void KernelHistory::end_process(ProcessHistory& process, Moment now) {
  set_life(process, Life::ended, now);
  for (ThreadHistory* thread : process.threads) end_thread(*thread, now);
  empty_queues(process, nullptr, now);
}

void KernelHistory::empty_queues(const ProcessHistory& owner, const ThreadHistory* thread,
                                 Moment now) {
  const Tid id = thread != nullptr ? thread->id : Tid{};
  const auto end = queues_by_owner_.upper_bound({owner.id, id, SignalSet::kHighest});
  for (auto next = queues_by_owner_.lower_bound({owner.id, id, 0}); next != end; ++next) {
    next->second->waiting.clear();
    show_waiting(*next->second, now);
  }
}

}  // namespace timersim
