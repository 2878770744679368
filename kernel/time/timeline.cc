#include "kernel/time/timeline.h"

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
  if (alarms().empty()) [[unlikely]]
    return Instant::never();
  const Instant deadline = alarms().first_key().time;
  if (deadline == Instant::never()) [[unlikely]]
    return deadline;
  return deadline - offset_;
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
  if (!realtime_.alarms().empty()) [[unlikely]]
    next = std::min(next, realtime_.first_due());
  // The tick at this very instant, if there is one, has been and gone.
  if (!highres_) [[unlikely]]
    next = tick_.at_or_after(std::max(next + lag_, now_ + 1_ns));
  if (!exact_.alarms().empty()) [[unlikely]]
    next = std::min(next, exact_.first_due());
  return std::max(now_, next);
}

int64_t Timeline::advance_to(Instant time) {
  assert(time > now_ && time <= next_expiry() && time != Instant::never());
  if (highres_) [[likely]]
    return expire(time, time);
  return tick_.at_or_before(time) == time ? expire(time, time - lag_) : expire(time, std::nullopt);
}

int64_t Timeline::expire(Instant time, std::optional<Instant> noticed_up_to) {
  const auto find_first = [&] {
    WallClock* first = nullptr;
    const auto consider = [&](WallClock& clock, Instant latest) {
      if (!clock.has_due_by(latest)) return;
      if (first == nullptr || clock.first_key() < first->first_key()) first = &clock;
    };
    if (noticed_up_to) consider(monotonic_, *noticed_up_to);
    if (noticed_up_to && !realtime_.alarms().empty()) [[unlikely]]
      consider(realtime_, *noticed_up_to);
    if (!exact_.alarms().empty()) [[unlikely]]
      consider(exact_, time);
    return first;
  };
  // Before anything is stored, so that what next_expiry() has loaded serves again.
  WallClock* first = find_first();
  now_ = time;
  int64_t expiries = 0;
  for (; first != nullptr; first = find_first(), ++expiries) first->alarms().pop().expire();
  return expiries;
}

}  // namespace timersim
