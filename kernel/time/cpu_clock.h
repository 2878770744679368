// A clock of CPU time. Its timers are noticed only by a tick that finds one of its threads running.
#pragma once

#include <array>

#include "kernel/time/clock.h"
#include "proc/cpu_account.h"

namespace timersim {

struct System;
struct Task;
struct ThreadGroup;

class CpuClock : public Clock {
 public:
  // The clock of `task`, or of the whole group if that is null.
  CpuClock(ThreadGroup& group, Task* task, CpuMeasure measure);

  // Far below 0, since Linux keeps these deadlines unsigned: they can be the maximum from now.
  Instant zero() const override { return Instant(Duration::min()); }
  bool is_gone() const override { return group_ == nullptr; }

  // What clock_gettime gives. While a process has a timer on its clock, Linux answers from a
  // running total, which a thread adds to only at a tick or when it stops. It never goes back.
  Duration sample();

  // Call when the threads that are running have changed.
  void plan_check();
  // Makes the check now, if it is due at this tick.
  void check_early();
  // Call before the thread or process is destroyed.
  void retire();

 private:
  // The next tick at which a timer can be due.
  struct Check : Event {
    explicit Check(CpuClock& its_clock) : clock(its_clock) {}
    void expire() override { clock.check(); }

    CpuClock& clock;
    Instant time;
  };

  Instant cpu_now() const override;
  void on_timer_started() override { plan_check(); }
  void check();
  void expire_up_to(Instant reading, Task& interrupted);
  const CpuAccount& account() const;

  System& system_;
  ThreadGroup* group_;
  Task* task_;
  CpuMeasure measure_;
  Duration last_sample_;
  Check check_{*this};
};

// The clocks of a thread or a process, each made when it is first needed.
class CpuClockSet {
 public:
  CpuClock& get(ThreadGroup& group, Task* task, CpuMeasure measure);

  void plan_checks() const {
    for (CpuClock* clock : clocks_) {
      if (clock != nullptr) clock->plan_check();
    }
  }
  void check_early() const {
    for (CpuClock* clock : clocks_) {
      if (clock != nullptr) clock->check_early();
    }
  }
  void retire() const {
    for (CpuClock* clock : clocks_) {
      if (clock != nullptr) clock->retire();
    }
  }

 private:
  std::array<CpuClock*, 4> clocks_{};  // The System owns them: a timer can outlive their owner.
};

}  // namespace timersim
