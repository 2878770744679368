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

SystemClock::SystemClock(Timeline& timeline, Duration at_start, Duration shortest_step)
    : Clock(timeline.armings_, timeline.now_, at_start, shortest_step),
      timeline_(timeline),
      at_start_(at_start) {}

void SystemClock::on_timer_started() {
  if (this != &timeline_.monotonic_) timeline_.is_plain_ = false;
  watches_timers_ = false;
}

Instant SystemClock::first_due() const {
  if (timers().empty()) return Instant::never();
  const Instant deadline = timers().first_key().time;
  return deadline == Instant::never() ? deadline : deadline - offset_;
}

Timeline::Timeline(const Profile& profile)
    : tick_(profile.tick_length()),
      highres_(profile.highres),
      lag_(highres_ || profile.expires_on_equal_tick ? 0_ns : 1_ns),
      is_plain_(highres_),
      monotonic_(*this, kUptimeAtStart, shortest_step(profile)),
      realtime_(*this, kRealtimeAtStart, shortest_step(profile)),
      exact_(*this, 0_ns, 1_ns) {}

Instant Timeline::next_expiry() const {
  if (is_plain_) [[likely]]
    return std::max(now_, monotonic_.first_due());
  Instant next = std::min(monotonic_.first_due(), realtime_.first_due());
  // The tick at this very instant, if there is one, has been and gone.
  if (!highres_) next = tick_.at_or_after(std::max(next + lag_, now_ + 1_ns));
  return std::max(now_, std::min(next, exact_.first_due()));
}

int64_t Timeline::advance_to(Instant time) {
  assert(time > now_ && time <= next_expiry() && time != Instant::never());
  now_ = time;
  return run_timers(/*is_new_instant=*/true);
}

int64_t Timeline::run_timers(bool is_new_instant) {
  int64_t expiries = 0;
  for (; SystemClock* const clock = first_to_expire(is_new_instant); ++expiries) {
    clock->timers().pop().expire();
  }
  return expiries;
}

SystemClock* Timeline::first_to_expire(bool is_new_instant) {
  if (is_plain_) return monotonic_.first_due() <= now_ ? &monotonic_ : nullptr;
  const bool is_noticing = highres_ || (is_new_instant && tick_.at_or_before(now_) == now_);
  SystemClock* first = exact_.first_due() <= now_ ? &exact_ : nullptr;
  for (SystemClock* const clock : {&monotonic_, &realtime_}) {
    if (!is_noticing || clock->first_due() > now_ - lag_) continue;
    if (first == nullptr || clock->first_key() < first->first_key()) first = clock;
  }
  return first;
}

}  // namespace timersim
