#include "kernel/timers/timer_units.h"

#include <algorithm>

#include "kernel/system.h"

namespace timersim {

Duration TimerUnits::stored(Duration time) const {
  if (time.is_zero()) return time;
  const Profile& profile = system_.profile;
  time = std::max(time, floor());
  time = std::min(time, ceiling_of(profile.relative_ceiling_seconds));
  switch (granularity_) {
    case Granularity::exact: break;
    case Granularity::sixteenth_tick_minimum:
    case Granularity::tick_minimum: return std::max(time, resolution());
    case Granularity::whole_microseconds:
    case Granularity::whole_ticks: return time.rounded_up(resolution());
    case Granularity::jiffies: return tick() * system_.jiffies.from_duration(time);
  }
  return time;
}

Duration TimerUnits::stored(Timeval time) const {
  if (granularity_ != Granularity::jiffies) return stored(time.duration());
  return tick() * system_.jiffies.from_timeval(time);
}

Instant TimerUnits::deadline_after(const Clock& clock, Duration delay) const {
  const bool adds_jiffy = granularity_ == Granularity::jiffies && !clock.counts_cpu_time() &&
                          system_.profile.adds_arming_jiffy && !delay.is_zero();
  return present(clock) + delay + (adds_jiffy ? tick() : 0_ns);
}

Instant TimerUnits::deadline_at(const Clock& clock, Duration reading) const {
  reading = std::min(reading, ceiling_of(system_.profile.absolute_ceiling_seconds));
  if (reading > clock.reading()) reading = std::max(reading, clock.reading() + floor());
  if (granularity_ == Granularity::jiffies) {
    return deadline_after(clock, stored(std::max(reading - clock.reading(), 0_ns)));
  }
  const bool in_steps =
      granularity_ == Granularity::whole_microseconds || granularity_ == Granularity::whole_ticks;
  return clock.zero() + (in_steps ? reading.rounded_up(resolution()) : reading);
}

bool TimerUnits::can_reach(const Clock& clock, Instant deadline) const {
  return granularity_ != Granularity::jiffies || clock.counts_cpu_time() ||
         (deadline - present(clock)) / tick() <= JiffyScale::kLongestWait;
}

Duration TimerUnits::time_left(const KernelTimer& timer) const {
  const Duration left = timer.deadline() - present(timer.clock());
  return granularity_ == Granularity::whole_ticks ? left.rounded_up(tick()) : left;
}

Duration TimerUnits::resolution() const {
  switch (granularity_) {
    case Granularity::exact: return 1_ns;
    case Granularity::whole_microseconds: return 1_us;
    case Granularity::sixteenth_tick_minimum: return Duration(tick().ns() / 16).rounded_down(1_us);
    default: return tick();
  }
}

Duration TimerUnits::floor() const {
  return system_.config.root ? 0_ns : 1_ms * system_.profile.unprivileged_floor_ms;
}

Duration TimerUnits::tick() const { return system_.timeline.tick().length(); }

Instant TimerUnits::present(const Clock& clock) const {
  if (granularity_ != Granularity::jiffies || clock.counts_cpu_time()) return clock.now();
  return clock.now() - (system_.now() - system_.timeline.tick().at_or_before(system_.now()));
}

bool keeps_idle_interval(IdleInterval rule, const Clock& clock) {
  return rule == IdleInterval::kept ||
         (rule == IdleInterval::kept_on_cpu_clocks && clock.counts_cpu_time());
}

Duration ceiling_of(int64_t seconds) {
  return seconds == kNoLimit ? Duration::max() : 1_s * seconds;
}

}  // namespace timersim
