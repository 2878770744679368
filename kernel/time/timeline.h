// The passing of time: the clocks that follow it, and when their timers are noticed.
#pragma once

#include <cstdint>

#include "kernel/profile.h"
#include "kernel/time/clock.h"
#include "sim/tick.h"

namespace timersim {

class Timeline;

// A clock that runs at the speed of time, as opposed to a CPU clock.
class SystemClock : public Clock {
 public:
  SystemClock(Timeline& timeline, Duration at_start, Duration shortest_step);

  Duration reading_at_start() const final { return at_start_; }

  void step(Duration by) { offset_ += by; }
  // When its first timer is due, as time since the start, or Instant::never().
  Instant first_due() const;
  EventKey first_key() const { return {first_due(), timers().first_key().order}; }

 private:
  void on_timer_started() override;

  Timeline& timeline_;
  Duration at_start_;
};

class Timeline {
 public:
  explicit Timeline(const Profile& profile);

  // Time since the start.
  Instant now() const { return now_; }
  const Tick& tick() const { return tick_; }
  bool highres() const { return highres_; }

  SystemClock& monotonic() { return monotonic_; }
  SystemClock& realtime() { return realtime_; }
  // Reads the time since the start. Its timers stand for the world outside the timer system, such
  // as a computation that ends, so they never wait for a tick.
  SystemClock& exact() { return exact_; }
  uint64_t& armings() { return armings_; }

  // When a timer next expires, or Instant::never().
  Instant next_expiry() const;
  // Moves on to `time`, which is no later than next_expiry(), and expires all that is due then.
  // Gives the number of expiries.
  int64_t advance_to(Instant time);
  // Expires what a call has just found or made overdue, unless that must wait for a tick.
  int64_t expire_overdue() { return run_timers(/*is_new_instant=*/false); }

 private:
  friend class SystemClock;

  // The timer interrupt. A tick comes only as an instant begins, before any thread has run.
  int64_t run_timers(bool is_new_instant);
  // The clock whose first timer is to expire now, or null.
  SystemClock* first_to_expire(bool is_new_instant);

  const Tick tick_;
  const bool highres_;
  const Duration lag_;  // How far past a deadline a tick must come, to notice it.
  bool is_plain_;  // The usual case: high resolution, and only the monotonic clock has had timers.
  Instant now_;
  uint64_t armings_ = 0;
  SystemClock monotonic_;
  SystemClock realtime_;
  SystemClock exact_;
};

}  // namespace timersim
