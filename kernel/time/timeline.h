// The passing of time: the clocks that follow it, and when their alarms are noticed.
#pragma once

#include <cstdint>
#include <optional>

#include "kernel/profile.h"
#include "kernel/time/clock.h"
#include "sim/tick.h"

namespace timersim {

class Timeline {
 public:
  // A clock that runs at the speed of time.
  class WallClock : public Clock {
   public:
    WallClock(Timeline& timeline, Duration at_start, Duration shortest_step)
        : Clock(timeline.armings_, timeline.now_, at_start, shortest_step), at_start_(at_start) {}

    Duration reading_at_start() const final { return at_start_; }

    void step(Duration by) { offset_ += by; }
    // When its first alarm is due, as time since the start.
    Instant first_due() const;
    // Whether it has an alarm that is due by `time` since the start.
    bool has_due_by(Instant time) const { return !alarms().empty() && first_due() <= time; }
    EventKey first_key() const { return {first_due(), alarms().first_key().order}; }

   private:
    Duration at_start_;
  };

  explicit Timeline(const Profile& profile);

  // Time since the start.
  Instant now() const { return now_; }
  const Tick& tick() const { return tick_; }
  bool highres() const { return highres_; }

  WallClock& monotonic() { return monotonic_; }
  WallClock& realtime() { return realtime_; }
  // Reads the time since the start. Its alarms stand for the world outside the timer system, such
  // as a computation that ends, so they never wait for a tick.
  WallClock& exact() { return exact_; }
  uint64_t& armings() { return armings_; }

  // When an alarm next expires, or Instant::never().
  Instant next_expiry() const;
  // Moves on to `time`, which is no later than next_expiry(), and expires all that is due then.
  // Gives the number of expiries.
  int64_t advance_to(Instant time);
  // Expires what a call has just found or made overdue, unless that must wait for a tick.
  int64_t expire_overdue() { return highres_ ? expire(now_, now_) : expire(now_, std::nullopt); }

 private:
  // Sets the time first. Without `noticed_up_to`, only the exact clock is looked at.
  int64_t expire(Instant time, std::optional<Instant> noticed_up_to);

  const Tick tick_;
  const bool highres_;
  const Duration lag_;  // How far past a deadline a check must come, to notice it.
  Instant now_;
  uint64_t armings_ = 0;
  WallClock monotonic_;
  WallClock realtime_;
  WallClock exact_;
};

}  // namespace timersim
