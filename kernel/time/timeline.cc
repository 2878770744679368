#include "kernel/time/timeline.h"

#include <algorithm>
#include <cassert>

#include "kernel/choice_points.h"
#include "kernel/types.h"

namespace timersim {

SystemClock::SystemClock(Timeline& timeline, TimeBase base, Duration at_start, bool waits_for_tick)
    : Clock(timeline.armings_, timeline.now_, at_start,
            waits_for_tick && timeline.profile_.short_interval_is_a_tick ? timeline.tick_.length()
                                                                         : 1_ns),
      timeline_(timeline),
      at_start_(at_start),
      base_(base),
      waits_for_tick_(waits_for_tick) {}

void SystemClock::on_timer_started() {
  if (this != &timeline_.monotonic_) timeline_.is_plain_ = false;
  watches_timers_ = false;
}

Instant SystemClock::first_due() const {
  if (timers().empty()) return Instant::never();
  const Instant deadline = timers().first_key().time;
  return deadline == Instant::never() ? deadline : deadline - offset_;
}

Timeline::Timeline(const Profile& profile, Duration realtime_at_start, bool highres)
    : profile_(profile),
      tick_(profile.tick_length()),
      highres_(highres),
      lag_(profile.expires_on_equal_tick ? 0_ns : 1_ns),
      is_plain_(highres),
      monotonic_(*this, TimeBase::elapsed, kUptimeAtStart, !highres),
      other_monotonic_(*this, TimeBase::elapsed, kUptimeAtStart, highres),
      realtime_(*this, TimeBase::time_of_day, realtime_at_start, !highres),
      realtime_alarm_(*this, TimeBase::time_of_day, realtime_at_start, !highres),
      boottime_(*this, TimeBase::boot, kUptimeAtStart, !highres),
      tai_(*this, TimeBase::tai, realtime_at_start, !highres),
      exact_(*this, TimeBase::elapsed, 0_ns, /*waits_for_tick=*/false),
      raw_when_rate_set_(kUptimeAtStart) {}

// ---- Expiring timers ----

Instant Timeline::next_expiry() const {
  if (is_plain_) [[likely]]
    return std::max(now_, monotonic_.first_due());
  Instant next = exact_.first_due();
  for (const SystemClock* const clock : clocks_) {
    if (clock->timers().empty()) continue;
    const Instant due = clock->first_due();
    // The tick at this very instant, if there is one, has been and gone.
    next = std::min(
        next, clock->waits_for_tick_ ? tick_.at_or_after(std::max(due + lag_, now_ + 1_ns)) : due);
  }
  return std::max(now_, next);
}

int64_t Timeline::advance_to(Instant time) {
  assert(time > now_ && time <= next_expiry() && time != Instant::never());
  now_ = time;
  return run_timers(/*is_new_instant=*/true);
}

int64_t Timeline::run_timers(bool is_new_instant) {
  if (choices_ != nullptr) return choices_->run_timers(is_new_instant);
  int64_t expiries = 0;
  for (; SystemClock* const clock = first_to_expire(is_new_instant); ++expiries) {
    clock->timers().pop().expire();
  }
  return expiries;
}

SystemClock* Timeline::first_to_expire(bool is_new_instant) {
  if (is_plain_) return monotonic_.first_due() <= now_ ? &monotonic_ : nullptr;
  SystemClock* first = exact_.first_due() <= now_ ? &exact_ : nullptr;
  for (SystemClock* const clock : clocks_) {
    const Instant due = clock->first_due();
    if (due > now_) continue;
    const bool is_noticed = !clock->waits_for_tick_ || (is_new_instant && due + lag_ <= now_ &&
                                                        tick_.at_or_before(now_) == now_);
    if (!is_noticed) continue;
    if (first == nullptr || clock->first_key() < first->first_key()) first = clock;
    if (profile_.tie_order == TieOrder::by_clock) break;
  }
  return first;
}

void Timeline::cancel_all_timers() {
  for (SystemClock* const clock : clocks_) clock->timers().clear();
}

void Timeline::leave_expiries_to(ChoicePoints& choices) {
  choices_ = &choices;
  is_plain_ = false;  // What it puts off waits on the exact clock.
}

// ---- Moving the clocks ----

void Timeline::step_time_of_day(Duration by) {
  for (SystemClock* const clock : {&realtime_, &realtime_alarm_, &tai_}) clock->offset_ += by;
}

void Timeline::suspend(Duration length) {
  suspended_ += length;
  for (SystemClock* const clock : clocks_) {
    const bool counts_it = clock->base() != TimeBase::elapsed || profile_.monotonic_counts_suspend;
    if (counts_it) clock->offset_ += length;
  }
}

void Timeline::set_rate(int64_t ppm) {
  raw_when_rate_set_ = raw_reading();
  rate_set_at_ = now_;
  ppm_ = ppm;
}

// The timeline follows the adjusted clocks, so it is the raw one that seems to drift.
Duration Timeline::raw_reading() const {
  constexpr int64_t kMillion = 1'000'000;
  const Duration passed = now_ - rate_set_at_;
  const auto gained = static_cast<int64_t>(__int128{passed.ns()} * ppm_ / (kMillion + ppm_));
  return raw_when_rate_set_ + passed - Duration(gained);
}

}  // namespace timersim
