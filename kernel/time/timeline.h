// The passing of time: the clocks that follow it, and when their timers are noticed.
#pragma once

#include <array>
#include <cstdint>

#include "kernel/profile.h"
#include "kernel/time/clock.h"
#include "sim/tick.h"

namespace timersim {

class ChoicePoints;
class Timeline;

// A clock that runs at the speed of time, as opposed to a CPU clock.
class SystemClock : public Clock {
 public:
  SystemClock(Timeline& timeline, TimeBase base, Duration at_start, bool waits_for_tick);

  Duration reading_at_start() const final { return at_start_; }
  TimeBase base() const final { return base_; }

 private:
  friend class ChoicePoints;
  friend class Timeline;

  void on_timer_started() override;
  // When its first timer is due, on the timeline, or Instant::never().
  Instant first_due() const;
  EventKey first_key() const { return {first_due(), timers().first_key().order}; }

  Timeline& timeline_;
  const Duration at_start_;
  const TimeBase base_;
  const bool waits_for_tick_;  // Its timers are noticed only by a tick.
};

class Timeline {
 public:
  Timeline(const Profile& profile, Duration realtime_at_start, bool highres);

  // The time that the machine has been awake since the start. The kernel works in this.
  Instant now() const { return now_; }
  // The time that it has been suspended.
  Duration suspended() const { return suspended_; }
  const Tick& tick() const { return tick_; }
  bool highres() const { return highres_; }
  uint64_t& armings() { return armings_; }

  SystemClock& monotonic() { return monotonic_; }
  SystemClock& realtime() { return realtime_; }
  SystemClock& realtime_alarm() { return realtime_alarm_; }
  SystemClock& boottime() { return boottime_; }
  SystemClock& tai() { return tai_; }
  // The monotonic clock, for a timer that always waits for a tick and for one that never does.
  SystemClock& ticked_monotonic() { return highres_ ? other_monotonic_ : monotonic_; }
  SystemClock& highres_monotonic() { return highres_ ? monotonic_ : other_monotonic_; }
  // Reads now(). Its timers stand for the world outside the timer system, such as a computation
  // that ends, so they never wait for a tick.
  SystemClock& exact() { return exact_; }
  // CLOCK_MONOTONIC_RAW, which carries no timers.
  Duration raw_reading() const;

  // When a timer next expires, or Instant::never().
  Instant next_expiry() const;
  // Moves on to `time`, which is no later than next_expiry(), and expires all that is due then.
  // Gives the number of expiries.
  int64_t advance_to(Instant time);
  // Expires what a call has just found or made overdue, unless that must wait for a tick.
  int64_t expire_overdue() { return run_timers(/*is_new_instant=*/false); }

  // These move clocks, and expire nothing.
  void step_time_of_day(Duration by);
  void step_tai(Duration by) { tai_.offset_ += by; }
  void suspend(Duration length);
  // From now on the clocks gain so many parts per million on the raw one.
  void set_rate(int64_t ppm);

  void cancel_all_timers();
  void leave_expiries_to(ChoicePoints& choices);

 private:
  friend class ChoicePoints;
  friend class SystemClock;

  // The timer interrupt. A tick comes only as an instant begins, before any thread has run.
  int64_t run_timers(bool is_new_instant);
  // The clock whose first timer is to expire now, or null.
  SystemClock* first_to_expire(bool is_new_instant);

  const Profile& profile_;
  const Tick tick_;
  const bool highres_;
  const Duration lag_;  // How far past a deadline a tick must come, to notice it.
  bool is_plain_;  // The usual case: high resolution, and only the monotonic clock has had timers.
  ChoicePoints* choices_ = nullptr;
  Instant now_;
  Duration suspended_;
  uint64_t armings_ = 0;

  SystemClock monotonic_;
  SystemClock other_monotonic_;  // With the other resolution.
  SystemClock realtime_;
  SystemClock realtime_alarm_;
  SystemClock boottime_;
  SystemClock tai_;
  SystemClock exact_;
  // All but the exact one, in the order in which Linux looks at them.
  const std::array<SystemClock*, 6> clocks_ = {&monotonic_,      &other_monotonic_, &realtime_,
                                               &realtime_alarm_, &boottime_,        &tai_};

  int64_t ppm_ = 0;
  Instant rate_set_at_;
  Duration raw_when_rate_set_;
};

}  // namespace timersim
