#include "kernel/timeline.h"

#include <algorithm>
#include <cassert>

#include "kernel/types.h"

namespace timersim {
namespace {

Duration shortest_step(const Profile& profile) {
  return !profile.highres && profile.short_interval_is_a_tick ? profile.tick_length() : 1_ns;
}

}  // namespace

EventKey Timeline::WallClock::first_due() const {
  if (alarms().empty() || alarms().first_key().time == Instant::never()) return {Instant::never()};
  return {alarms().first_key().time - offset_, alarms().first_key().order};
}

Timeline::Timeline(const Profile& profile)
    : tick_(profile.tick_length()),
      highres_(profile.highres),
      lag_(highres_ || profile.expires_on_equal_tick ? 0_ns : 1_ns),
      monotonic_(*this, kUptimeAtStart, shortest_step(profile)),
      realtime_(*this, kRealtimeAtStart, shortest_step(profile)),
      exact_(*this, 0_ns, 1_ns) {}

Instant Timeline::next_expiry() const {
  Instant timer = std::min(monotonic_.first_due().time, realtime_.first_due().time);
  // The tick at this very instant, if there is one, has been and gone.
  if (!highres_) timer = tick_.at_or_after(std::max(timer + lag_, now_ + 1_ns));
  return std::max(now_, std::min(timer, exact_.first_due().time));
}

int64_t Timeline::advance_to(Instant time) {
  assert(time > now_ && time <= next_expiry() && time != Instant::never());
  now_ = time;
  return expire(highres_ || tick_.at_or_before(time) == time);
}

int64_t Timeline::expire(bool timers_are_checked) {
  for (int64_t expiries = 0;; ++expiries) {
    WallClock* first = &exact_;
    EventKey first_due = exact_.first_due();
    for (WallClock* clock : {&monotonic_, &realtime_}) {
      const EventKey due = clock->first_due();
      if (timers_are_checked && due.time <= now_ - lag_ && due < first_due) {
        first = clock;
        first_due = due;
      }
    }
    if (first_due.time > now_) return expiries;
    first->alarms().pop().expire();
  }
}

}  // namespace timersim
