#include "kernel/tasks/scheduler.h"

#include <algorithm>
#include <limits>

#include "kernel/system.h"

namespace timersim {

using State = SchedEntity::State;

void SchedEntity::TimesliceTimer::expire() {
  if (task.sched.state == State::held_up) task.sched.state = State::sleeping;
  task.system().scheduler.wake(task);
}

Scheduler::Scheduler(System& system)
    : system_(system),
      free_cpus_(system.config.cpus > 0 ? system.config.cpus : std::numeric_limits<int>::max()) {}

void Scheduler::wake(Task& task) {
  SchedEntity& sched = task.sched;
  if (sched.state == State::computing) {
    // It stays charged for now: a tick at this instant has yet to find it running.
    computing_.erase(computing_.iterator_to(task));
    sched.state = State::dispatched;
    sched.is_at_choice_point = true;
    dispatched_.push_back(task);
    trace(task, Change::runs);
  } else if (sched.state == State::sleeping) {
    if (free_cpus_ > 0 && run_queue_.empty()) {
      sched.timeslice_began = system_.now();
      dispatch(task);
    } else {
      trace(task, Fact::waits_for_cpu, "itimer.load");
      enqueue(task);
    }
  }
}

void Scheduler::rouse(Task& task) {
  if (task.sched.state == State::sleeping && task.sched.idle_since == system_.now() &&
      free_cpus_ > 0) {
    dispatch(task);
  } else {
    wake(task);
  }
}

Task* Scheduler::pick_next(bool time_will_pass) {
  if (!run_queue_.empty()) fill_free_cpus(time_will_pass);
  if (dispatched_.empty()) return nullptr;
  Task& task = dispatched_.front();
  stop_charging(task);
  return &task;
}

Task* Scheduler::current() { return dispatched_.empty() ? nullptr : &dispatched_.front(); }

void Scheduler::fill_free_cpus(bool time_will_pass) {
  while (!run_queue_.empty() && free_cpus_ > 0) {
    Task& first = run_queue_.front();
    const bool merely_computes =
        std::holds_alternative<Computing>(first.activity) && !first.signal_pending;
    if (free_cpus_ == 1 && merely_computes && !time_will_pass) break;
    run_queue_.pop_front();
    first.sched.timeslice_began = system_.now();
    trace(first, Fact::switched);
    dispatch(first);
  }
}

void Scheduler::sleep(Task& task) {
  stop_charging(task);
  SchedEntity& sched = task.sched;
  if (sched.state == State::sleeping) return;
  if (sched.state == State::runnable) {
    run_queue_.erase(run_queue_.iterator_to(task));
  } else if (sched.state == State::held_up) {
    sched.timeslice_timer.cancel();
  } else {
    TaskList& list = sched.state == State::dispatched ? dispatched_ : computing_;
    list.erase(list.iterator_to(task));
    ++free_cpus_;
  }
  sched.state = State::sleeping;
  trace(task, std::holds_alternative<Idle>(task.activity) ? Change::idles : Change::sleeps);
}

void Scheduler::idle(Task& task) {
  sleep(task);
  task.sched.idle_since = system_.now();
}

void Scheduler::compute(Task& task) {
  SchedEntity& sched = task.sched;
  const Instant now = system_.now();
  if (!run_queue_.empty() && end_of_timeslice(sched) == now) {
    trace(task, Fact::preempted);
    sleep(task);
    enqueue(task);
    return;
  }
  dispatched_.erase(dispatched_.iterator_to(task));
  computing_.push_back(task);
  sched.state = State::computing;

  const Computing& work = std::get<Computing>(task.activity);
  sched.mode = work.mode;
  sched.running_since = now;
  sched.work_ends = now + work.left;
  task.set_running(true);
  trace(task, work.mode == CpuMode::user ? Change::computes : Change::computes_in_kernel);
  start_timeslice_timer(sched);
}

void Scheduler::stop_charging(Task& task) {
  if (!task.running) return;
  task.sched.timeslice_timer.cancel();
  task.set_running(false);
  std::get<Computing>(task.activity).left -= system_.now() - task.sched.running_since;
}

std::vector<Task*> Scheduler::dispatched() {
  std::vector<Task*> tasks;
  for (Task& task : dispatched_) tasks.push_back(&task);
  return tasks;
}

void Scheduler::put_first(Task& task) {
  dispatched_.erase(dispatched_.iterator_to(task));
  dispatched_.push_front(task);
}

void Scheduler::hold_up(Task& task, Duration length) {
  trace(task.group(), {.fact = Fact::held_up, .thread = number_of(task.id), .value = length});
  sleep(task);
  SchedEntity& sched = task.sched;
  sched.state = State::held_up;
  sched.was_held_up = true;
  sched.timeslice_timer.start(sched.timeslice_timer.clock(), system_.now() + length);
  trace(task, Change::stands_in_line);
}

void Scheduler::dispatch(Task& task) {
  --free_cpus_;
  task.sched.state = State::dispatched;
  task.sched.is_at_choice_point = true;
  dispatched_.push_back(task);
  trace(task, Change::runs);
}

[[gnu::noinline, gnu::cold]] void Scheduler::enqueue(Task& task) {
  task.sched.state = State::runnable;
  const bool is_first = run_queue_.empty();
  run_queue_.push_back(task);
  trace(task, Change::stands_in_line);
  if (!is_first) return;
  for (Task& other : computing_) start_timeslice_timer(other.sched);
}

// While nobody waits, one timeslice follows another without an event.
void Scheduler::start_timeslice_timer(SchedEntity& sched) {
  const Instant timeslice_ends = run_queue_.empty() ? Instant::never() : end_of_timeslice(sched);
  sched.timeslice_timer.start(sched.timeslice_timer.clock(),
                              std::min(sched.work_ends, timeslice_ends));
}

Instant Scheduler::end_of_timeslice(const SchedEntity& sched) const {
  const Duration so_far = std::max(system_.now() - sched.timeslice_began, 1_ns);
  return sched.timeslice_began + so_far.rounded_up(system_.config.timeslice);
}

}  // namespace timersim
