// The timers of setitimer and alarm, and of AIX's calls. Each sends an ordinary signal, so an
// expiry while the last one is pending leaves no trace.
#pragma once

#include <map>
#include <memory>

#include "kernel/signals/send.h"
#include "kernel/timers/timer.h"
#include "kernel/timers/timer_units.h"
#include "kernel/types.h"

namespace timersim {

struct Task;
struct ThreadGroup;

class IntervalTimer final : public Timer {
 public:
  // A timer of `owner`, or of the whole group if that is null.
  IntervalTimer(ThreadGroup& group, Task* owner, Itimer id);
  ~IntervalTimer() override;

  TimerRef name() const override { return name_; }
  TimerUnits units() const;
  // The clock on which absolute times are given.
  Clock& absolute_clock() const;

  Setting get() const;
  // Both take times as units() stores them, and give the old setting. A zero value disarms.
  Setting set(Setting setting);
  Setting set_absolute(Duration reading, Duration interval);

  // Restarts a periodic timer that has rested since it expired.
  void rearm();
  TimerState state() const;

  bool is_allocated = false;  // By AIX's gettimerid.

 private:
  System& system() const override;
  Clock* callout_clock() const override;
  void expire() override;
  Setting replace(Clock& clock, std::optional<Instant> deadline, Duration interval);
  Destination destination() const;
  Signal signal() const;
  Clause clause() const;

  const TimerRef name_;
  ThreadGroup& group_;
  Task* owner_;
  Itimer id_;
  Clock& own_clock_;
  bool resting_ = false;
};

// The interval timers of a process or a thread, each made when it is first used.
class IntervalTimers {
 public:
  // The timer that this id means to the caller, whether its own or its process's.
  static IntervalTimer& of(Task& caller, Itimer id);

  // Tells ITIMER_REAL that a SIGALRM has been taken.
  void rearm();
  void clear() { timers_.clear(); }
  void describe(std::vector<TimerState>& states) const;

 private:
  std::map<Itimer, IntervalTimer> timers_;
};

}  // namespace timersim
