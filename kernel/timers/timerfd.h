// A timerfd: a timer that is read instead of sending signals.
#pragma once

#include <cstdint>

#include "kernel/files/file.h"
#include "kernel/timers/timer.h"
#include "kernel/types.h"

namespace timersim {

// Like a POSIX timer, a periodic one rests from its expiry until someone looks at it.
class Timerfd final : public Timer, public File {
 public:
  Timerfd(System& system, Clock& clock, TimerRef name, int flags);
  ~Timerfd() override;

  TimerRef name() const override { return name_; }
  Clock& own_clock() const { return own_clock_; }

  Setting get();
  // Gives the old setting. With ECANCELED, which reports an unread step of the clock, the new one
  // is in force all the same.
  Result<Setting> set(int flags, Setting setting);

  bool is_readable(const Task& /*reader*/) const override { return expiries_ > 0; }
  void watch(WaitQueue::Place& place) override { readers_.join(place); }
  // Gives the expiries since the last read or set.
  Progress read(Task& reader, const ReadBuffer& buffer) override;
  void describe(std::vector<TimerState>& states) const override;

  // Call on each of System::cancellable_files when the real-time clock is set.
  void on_clock_set();

 private:
  System& system() const override { return system_; }
  void expire() override;
  void rearm();
  bool take_cancellation();

  System& system_;
  const TimerRef name_;
  Clock& own_clock_;
  const uint64_t age_;  // Orders files, oldest first.
  int64_t expiries_ = 0;
  bool resting_ = false;
  bool cancelled_ = false;
  WaitQueue readers_;
};

}  // namespace timersim
