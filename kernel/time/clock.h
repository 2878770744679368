// Clocks, and the timers that wait on them. Behind every timer and time-out that a program can ask
// for is a KernelTimer.
#pragma once

#include <cstdint>

#include "sim/event_queue.h"
#include "sim/time.h"
#include "sim/trace.h"

namespace timersim {

class KernelTimer;

// A clock queues its timers by its own readings, so setting it, or a CPU clock's changing speed,
// moves them all at no cost.
class Clock {
 public:
  Clock(const Clock&) = delete;
  Clock& operator=(const Clock&) = delete;
  virtual ~Clock() = default;

  Instant now() const { return counts_cpu_time() ? cpu_now() : *elapsed_ + offset_; }
  // The instant that programs call 0.
  virtual Instant zero() const { return {}; }
  // now() as programs see it, and what that was at time 0.
  Duration reading() const { return now() - zero(); }
  virtual Duration reading_at_start() const { return {}; }
  // What moves it, besides the passing of time.
  virtual TimeBase base() const { return TimeBase::cpu; }

  // An interval shorter than this is stepped as this.
  Duration shortest_step() const { return shortest_step_; }
  bool counts_cpu_time() const { return elapsed_ == nullptr; }
  // True once a CPU clock's thread or process no longer exists.
  virtual bool is_gone() const { return false; }

  EventQueue& timers() { return timers_; }
  const EventQueue& timers() const { return timers_; }

 protected:
  // `armings` counts the timers started on all clocks, to order those that fall due together.
  explicit Clock(uint64_t& armings) : armings_(armings) {}
  // A clock that runs at the speed of time, `offset` ahead of `elapsed`.
  Clock(uint64_t& armings, const Instant& elapsed, Duration offset, Duration shortest_step)
      : offset_(offset), elapsed_(&elapsed), shortest_step_(shortest_step), armings_(armings) {}

  Duration offset_;
  bool watches_timers_ = true;  // Whether to call on_timer_started().

 private:
  friend class KernelTimer;
  // Only for a clock of CPU time, so that the others cost no virtual call.
  virtual Instant cpu_now() const { return {}; }
  virtual void on_timer_started() {}

  const Instant* elapsed_ = nullptr;
  Duration shortest_step_ = 1_ns;
  uint64_t& armings_;
  EventQueue timers_;
};

class KernelTimer : public Event {
 public:
  explicit KernelTimer(Clock& clock) : clock_(&clock) {}

  Clock& clock() const { return *clock_; }
  // Stays as it is when the timer expires or is cancelled.
  Instant deadline() const { return deadline_; }
  Duration time_left() const { return deadline_ - clock_->now(); }

  // Cancels the timer and gives it a deadline, without starting it.
  void set_deadline(Clock& clock, Instant deadline) {
    cancel();
    clock_ = &clock;
    deadline_ = deadline;
  }
  void start() { enqueue(*clock_, deadline_); }
  // Waits on `other` for the time that is left now, whatever then happens to the timer's own clock.
  void start_as_callout(Clock& other) {
    enqueue(other, deadline_ == Instant::never() ? deadline_ : other.now() + time_left());
  }
  void start(Clock& clock, Instant deadline) {
    set_deadline(clock, deadline);
    start();
  }

  // The time between the expiries of a timer with this interval.
  Duration step_for(Duration interval) const {
    return interval < clock_->shortest_step() ? clock_->shortest_step() : interval;
  }

  // Moves the deadline of a stopped timer on by whole steps until it lies after `past`, and says
  // by how many. However many periods were missed, it is one division.
  int64_t forward(Duration interval, Instant past) {
    if (deadline_ > past) return 0;
    const Duration step = step_for(interval);
    const Duration late = past - deadline_;
    if (late < step) {
      deadline_ = deadline_ + step;
      return 1;
    }
    const int64_t steps = late / step + 1;
    deadline_ = deadline_ + step * (steps - 1) + step;
    return steps;
  }
  int64_t forward(Duration interval) { return forward(interval, clock_->now()); }

 private:
  void enqueue(Clock& clock, Instant reading) {
    clock.timers_.schedule(*this, {reading, clock.armings_++});
    if (clock.watches_timers_) [[unlikely]]
      clock.on_timer_started();
  }

  Clock* clock_;
  Instant deadline_;
};

}  // namespace timersim
