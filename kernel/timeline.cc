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

Instant Timeline::WallClock::first_due() const {
  if (alarms().empty()) return Instant::never();
  const Instant deadline = alarms().first_key().time;
  return deadline == Instant::never() ? deadline : deadline - offset_;
}

Timeline::Timeline(const Profile& profile)
    : tick_(profile.tick_length()),
      highres_(profile.highres),
      lag_(highres_ || profile.expires_on_equal_tick ? 0_ns : 1_ns),
      monotonic_(*this, kUptimeAtStart, shortest_step(profile)),
      realtime_(*this, kRealtimeAtStart, shortest_step(profile)),
      exact_(*this, 0_ns, 1_ns) {}

Instant Timeline::next_expiry() const {
  Instant next = monotonic_.first_due();
  if (!realtime_.alarms().empty()) next = std::min(next, realtime_.first_due());
  // The tick at this very instant, if there is one, has been and gone.
  if (!highres_) next = tick_.at_or_after(std::max(next + lag_, now_ + 1_ns));
  if (!exact_.alarms().empty()) next = std::min(next, exact_.first_due());
  return std::max(now_, next);
}

int64_t Timeline::advance_to(Instant time) {
  assert(time > now_ && time <= next_expiry() && time != Instant::never());
  now_ = time;
  return expire(highres_ || tick_.at_or_before(time) == time);
}

int64_t Timeline::expire(bool timers_are_checked) {
  const Instant noticed_up_to = now_ - lag_;
  for (int64_t expiries = 0;; ++expiries) {
    WallClock* first = nullptr;
    const auto consider = [&](WallClock& clock, Instant latest) {
      if (clock.alarms().empty() || clock.first_due() > latest) return;
      if (first == nullptr || clock.first_key() < first->first_key()) first = &clock;
    };
    if (timers_are_checked) consider(monotonic_, noticed_up_to);
    if (timers_are_checked) consider(realtime_, noticed_up_to);
    consider(exact_, now_);
    if (first == nullptr) return expiries;
    first->alarms().pop().expire();
  }
}

}  // namespace timersim
