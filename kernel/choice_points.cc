#include "kernel/choice_points.h"

#include <algorithm>
#include <utility>

#include "kernel/system.h"

namespace timersim {
namespace {

Candidate candidate_for(const Event& event) {
  using enum Candidate::Kind;
  if (const auto* its_timer = dynamic_cast<const Timer*>(&event))
    return {.kind = timer, .timer = its_timer->name()};
  if (const auto* sleep = dynamic_cast<const SleepTimer*>(&event))
    return {.kind = timeout, .thread = sleep->task().id};
  const auto* const timeslice = dynamic_cast<const SchedEntity::TimesliceTimer*>(&event);
  return {.kind = cpu_event, .thread = timeslice != nullptr ? timeslice->task.id : Tid{}};
}

// CPU time is accounted on the understanding that these come before any thread runs.
bool is_cpu_event(const Candidate& candidate) {
  return candidate.kind == Candidate::Kind::cpu_event;
}

// The end of a timeslice or hold-up. The tick that checks CPU timers has no thread, and may be
// late.
bool must_be_punctual(const Candidate& candidate) {
  return is_cpu_event(candidate) && candidate.thread != Tid{};
}

}  // namespace

void Kernel::set_chooser(Chooser& chooser) {
  system_->choices = std::make_unique<ChoicePoints>(*system_, chooser);
  system_->timeline.leave_expiries_to(*system_->choices);
}

bool Kernel::yield(Tid self) {
  if (!system_->choices) return false;
  system_->caller(self).sched.is_at_choice_point = true;
  return true;
}

void Kernel::hold_up(Tid thread, Duration length) {
  system_->scheduler.hold_up(system_->caller(thread), length);
}

// ---- Asking ----

size_t ChoicePoints::choose(ChoiceKind kind, const std::vector<Candidate>& candidates) {
  if (candidates.size() < 2) return 0;
  system_.steps += std::ssize(candidates);
  const size_t answer = chooser_.choose({kind, system_.to_run_time(system_.now()), candidates});
  if (answer == 0 || answer >= candidates.size()) return 0;
  if (kind != ChoiceKind::taker) report(Fact::went_first, candidates[answer]);
  return answer;
}

Duration ChoicePoints::delay(ChoiceKind kind, const Candidate& subject, bool is_repeat) {
  return chooser_.delay({kind, system_.to_run_time(system_.now()), subject, is_repeat,
                         [this] { return deadlines(); }});
}

void ChoicePoints::report(Fact fact, const Candidate& subject, Duration value) const {
  const Task* const task = system_.find_task(subject.thread);
  const bool is_timeout = subject.kind == Candidate::Kind::timeout;
  trace(system_, {.fact = fact,
                  .process = task != nullptr ? number_of(task->process.id) : subject.timer.process,
                  .thread = number_of(subject.thread),
                  .timer = subject.timer,
                  .signal = subject.signal,
                  .count = is_timeout || is_cpu_event(subject) ? 1 : 0,
                  .value = value});
}

// ---- Expiries ----

ChoicePoints::Due ChoicePoints::Due::pop(SystemClock& clock) {
  const EventKey key = clock.timers().first_key();
  return {&clock, key, &clock.timers().pop()};
}

void ChoicePoints::Due::put_back() const { clock->timers().schedule(*event, key); }

int64_t ChoicePoints::run_timers(bool is_new_instant) {
  for (int64_t expiries = 0;; ++expiries) {
    std::vector<Due> due;
    std::vector<Candidate> candidates;
    // Listing a crowd again for each of its members is slow, so it counts against the limit.
    const bool may_list = system_.steps < system_.config.max_steps;
    while (SystemClock* const clock = system_.timeline.first_to_expire(is_new_instant)) {
      candidates.push_back(candidate_for(*due.emplace_back(Due::pop(*clock)).event));
      if (!may_list) break;
    }
    if (due.empty()) return expiries;
    if (expiries > 0 && system_.scheduler.current() != nullptr &&
        std::ranges::none_of(candidates, is_cpu_event)) {
      candidates.push_back({Candidate::Kind::woken_threads});
    }

    const size_t first = choose(ChoiceKind::expiry, candidates);
    if (first == due.size()) {
      for (const Due& one : due) put_off(*one.event, 0_ns);
      return expiries;
    }
    for (size_t i = due.size(); i-- > 0;) {
      if (i != first) due[i].put_back();
    }
    expire_or_delay(due[first]);
  }
}

void ChoicePoints::expire_or_delay(const Due& due) {
  const Candidate subject = candidate_for(*due.event);
  if (must_be_punctual(subject)) return due.event->expire();
  // What has been put off waits in the exact queue. So does a check of CPU timers, but for a tick.
  Timeline& timeline = system_.timeline;
  const bool is_repeat = is_cpu_event(subject)
                             ? timeline.tick().at_or_before(timeline.now()) != timeline.now()
                             : due.clock == &timeline.exact();
  const Duration late = delay(ChoiceKind::late, subject, is_repeat);
  if (late <= 0_ns) return due.event->expire();
  report(Fact::made_late, subject, late);
  put_off(*due.event, late);
}

// The timer keeps its deadline, so meanwhile it reads as one that is due but unnoticed.
void ChoicePoints::put_off(Event& event, Duration by) {
  Timeline& timeline = system_.timeline;
  timeline.exact().timers().schedule(event, {timeline.now() + by, timeline.armings()++});
}

void ChoicePoints::choose_first(std::span<Event*> due) {
  std::vector<Candidate> candidates;
  if (system_.steps >= system_.config.max_steps) return;
  for (const Event* event : due) candidates.push_back(candidate_for(*event));
  const auto first = due.begin() + static_cast<ptrdiff_t>(choose(ChoiceKind::expiry, candidates));
  std::rotate(due.begin(), first, first + 1);
}

std::vector<Instant> ChoicePoints::deadlines() {
  Timeline& timeline = system_.timeline;
  std::vector<Instant> times;
  const auto list = [&](SystemClock& clock) {
    std::vector<Due> waiting;
    while (!clock.timers().empty()) {
      const Instant due = clock.first_due();
      if (due != Instant::never()) times.push_back(system_.to_run_time(due));
      waiting.push_back(Due::pop(clock));
    }
    for (const Due& one : waiting) one.put_back();
  };
  list(timeline.exact());
  for (SystemClock* const clock : timeline.clocks_) list(*clock);
  system_.steps += std::ssize(times);
  return times;
}

// ---- Threads ----

bool ChoicePoints::reschedules(Task& next) {
  if (!next.sched.is_at_choice_point) return false;
  Scheduler& scheduler = system_.scheduler;
  const std::vector<Task*> ready = scheduler.dispatched();
  std::vector<Candidate> candidates;
  candidates.reserve(ready.size());
  for (const Task* task : ready) candidates.push_back({.thread = task->id});
  const size_t first = choose(ChoiceKind::thread, candidates);

  Task& task = *ready[first];
  scheduler.put_first(task);
  task.sched.is_at_choice_point = false;
  const Duration length =
      delay(ChoiceKind::hold, candidates[first], std::exchange(task.sched.was_held_up, false));
  if (length > 0_ns) scheduler.hold_up(task, length);
  return first != 0 || length > 0_ns;
}

// ---- Signals ----

Thread& ChoicePoints::choose_taker(Thread& usual, Signal signal) {
  has_changed_taker_ = false;
  if (usual.process.state != ProcessState::alive) return usual;
  std::vector<Thread*> able = {&usual};
  for (Thread& thread : usual.process.threads) {
    if (&thread != &usual && !thread.blocked.contains(signal)) able.push_back(&thread);
  }
  std::vector<Candidate> candidates;
  candidates.reserve(able.size());
  for (const Thread* thread : able) candidates.push_back({.thread = thread->id, .signal = signal});
  const size_t taker = choose(ChoiceKind::taker, candidates);
  has_changed_taker_ = taker != 0;
  return *able[taker];
}

Signal ChoicePoints::choose_signal(Task& task, SignalSet pending, Signal usual) {
  const auto candidate = [&](Signal signal) {
    return Candidate{.kind = Candidate::Kind::signal, .thread = task.id, .signal = signal};
  };
  std::vector candidates = {candidate(usual)};
  bool has_real_time = false;
  pending.for_each([&](Signal signal) {
    const bool must_wait =
        system_.signals.is_real_time(signal) && std::exchange(has_real_time, true);
    if (signal != usual && !must_wait) candidates.push_back(candidate(signal));
  });
  const size_t first = choose(ChoiceKind::signal, candidates);
  return first == 0 ? 0 : candidates[first].signal;
}

}  // namespace timersim
