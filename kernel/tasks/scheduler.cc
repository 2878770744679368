#include "kernel/tasks/scheduler.h"

#include <algorithm>
#include <limits>

#include "kernel/system.h"

namespace timersim {

using Place = Seat::Place;

void Seat::Bell::expire() { task.system().scheduler.wake(task); }

Scheduler::Scheduler(System& system)
    : system_(system),
      free_cpus_(system.config.cpus > 0 ? system.config.cpus : std::numeric_limits<int>::max()) {}

void Scheduler::wake(Task& task) {
  Seat& its = task.seat;
  if (its.place == Place::computing) {
    // It stays charged for now: a tick at this instant has yet to find it running.
    computing_.erase(computing_.iterator_to(task));
    its.place = Place::attending;
    attending_.push_back(task);
    system_.note(task, Change::runs);
  } else if (its.place == Place::asleep) {
    if (free_cpus_ > 0 && queue_.empty()) [[likely]] {
      its.turn_began = system_.now();
      seat(task);
    } else {
      system_.trace(task, {.fact = Fact::waits_for_cpu, .clause = "itimer.load"});
      enqueue(task);
    }
  }
}

void Scheduler::rouse(Task& task) {
  if (task.seat.place == Place::asleep && task.seat.idle_since == system_.now() && free_cpus_ > 0) {
    seat(task);
  } else {
    wake(task);
  }
}

Task* Scheduler::next(bool time_will_pass) {
  if (!queue_.empty()) [[unlikely]]
    fill_free_cpus(time_will_pass);
  if (attending_.empty()) return nullptr;
  Task& task = attending_.front();
  settle(task);
  return &task;
}

[[gnu::noinline]] void Scheduler::fill_free_cpus(bool time_will_pass) {
  while (!queue_.empty() && free_cpus_ > 0) {
    Task& first = queue_.front();
    const bool merely_computes =
        std::holds_alternative<Computing>(first.activity) && !first.notified;
    if (free_cpus_ == 1 && merely_computes && !time_will_pass) break;
    queue_.pop_front();
    first.seat.turn_began = system_.now();
    system_.trace(first, {.fact = Fact::switched});
    seat(first);
  }
}

void Scheduler::sleep(Task& task) {
  settle(task);
  Seat& its = task.seat;
  if (its.place == Place::asleep) return;
  if (its.place == Place::queued) {
    queue_.erase(queue_.iterator_to(task));
  } else {
    LinkedList<Task>& seats = its.place == Place::attending ? attending_ : computing_;
    seats.erase(seats.iterator_to(task));
    ++free_cpus_;
  }
  its.place = Place::asleep;
  system_.note(task, std::holds_alternative<Idle>(task.activity) ? Change::idles : Change::sleeps);
}

void Scheduler::idle(Task& task) {
  sleep(task);
  task.seat.idle_since = system_.now();
}

[[gnu::noinline]] void Scheduler::compute(Task& task) {
  Seat& its = task.seat;
  const Instant now = system_.now();
  if (!queue_.empty() && end_of_turn(its) == now) {
    system_.trace(task, {.fact = Fact::preempted});
    sleep(task);
    enqueue(task);
    return;
  }
  attending_.erase(attending_.iterator_to(task));
  computing_.push_back(task);
  its.place = Place::computing;

  const Computing& work = std::get<Computing>(task.activity);
  its.mode = work.mode;
  its.running_since = now;
  its.work_ends = now + work.left;
  task.set_running(true);
  system_.note(task, work.mode == CpuMode::user ? Change::computes : Change::computes_in_kernel);
  plan_alarm(its);
}

void Scheduler::settle(Task& task) {
  if (!task.running) return;
  task.seat.bell.cancel();
  task.set_running(false);
  std::get<Computing>(task.activity).left -= system_.now() - task.seat.running_since;
}

void Scheduler::seat(Task& task) {
  --free_cpus_;
  task.seat.place = Place::attending;
  attending_.push_back(task);
  system_.note(task, Change::runs);
}

[[gnu::noinline]] void Scheduler::enqueue(Task& task) {
  task.seat.place = Place::queued;
  const bool is_first = queue_.empty();
  queue_.push_back(task);
  system_.note(task, Change::stands_in_line);
  if (!is_first) return;
  for (Task& other : computing_) plan_alarm(other.seat);
}

// While nobody waits, one turn follows another unremarked.
void Scheduler::plan_alarm(Seat& seat) {
  const Instant turn_ends = queue_.empty() ? Instant::never() : end_of_turn(seat);
  seat.bell.start(seat.bell.clock(), std::min(seat.work_ends, turn_ends));
}

Instant Scheduler::end_of_turn(const Seat& seat) const {
  const Duration so_far = std::max(system_.now() - seat.turn_began, 1_ns);
  return seat.turn_began + so_far.rounded_up(system_.config.timeslice);
}

}  // namespace timersim
