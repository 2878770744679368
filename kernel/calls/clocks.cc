// clock_gettime, clock_getres and clock_settime.
#include "kernel/kernel.h"
#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"

namespace timersim {
namespace {

// Linux leaves room for thirty years of uptime before the clock would overflow.
constexpr int64_t kFirstUnsettableSecond = 8'277'292'036;

Result<FoundClock> find_readable_clock(Task& caller, ClockId id) {
  const FoundClock found = find_clock(caller, id);
  const bool lacks_rtc =
      found.kind == ClockKind::wake_alarm && !caller.system().profile.wake_alarm_clocks;
  if (found.clock == nullptr || lacks_rtc) return fail(kEINVAL);
  return found;
}

Duration resolution_of(const System& system, const FoundClock& found) {
  const bool in_ticks =
      found.kind == ClockKind::cpu
          ? found.counts_ticks || system.profile.timer_granularity == Granularity::whole_ticks
          : found.kind == ClockKind::coarse || !system.timeline.highres();
  return in_ticks ? system.timeline.tick().length() : 1_ns;
}

Kernel::Readings readings_of(const Clock* clock) {
  return clock != nullptr ? Kernel::Readings{clock->reading(), clock->reading_at_start()}
                          : Kernel::Readings{};
}

}  // namespace

Status Kernel::clock_gettime(Tid self, ClockId clock, Out<Timespec> time) {
  const auto found = find_readable_clock(system_->caller(self), clock);
  if (!found) return fail(found.error());
  Duration reading = found->clock->reading();
  if (found->kind == ClockKind::cpu) reading = static_cast<CpuClock*>(found->clock)->sample();
  if (found->kind == ClockKind::coarse) {
    reading -= now() - system_->timeline.tick().at_or_before(now());
  }
  return time.write(Timespec::from(reading));
}

Status Kernel::clock_getres(Tid self, ClockId clock, Out<Timespec> resolution) {
  const auto found = find_readable_clock(system_->caller(self), clock);
  if (!found) return fail(found.error());
  return resolution.write_unless_null(Timespec::from(resolution_of(*system_, *found)));
}

Status Kernel::clock_settime(Tid self, ClockId clock, In<Timespec> time) {
  const FoundClock found = find_clock(system_->caller(self), clock);
  const bool is_encoded = static_cast<int>(clock) < 0;
  if (clock != ClockId::realtime && !is_encoded) return fail(kEINVAL);
  if (!time.is_readable()) return fail(kEFAULT);
  if (is_encoded) return fail(found.clock != nullptr ? kEPERM : kEINVAL);
  if (!time->is_valid() || time->seconds >= kFirstUnsettableSecond) return fail(kEINVAL);
  if (!system_->config.root) return fail(kEPERM);

  Timeline& timeline = system_->timeline;
  Duration reading = time->duration();
  if (reading < timeline.monotonic().reading()) return fail(kEINVAL);
  if (system_->profile.truncates_clock_setting) {
    reading = reading.rounded_down(resolution_of(*system_, found));
  }
  const Duration step = reading - timeline.realtime().reading();
  for (const auto& [pid, group] : system_->groups) {
    for (PosixTimer& timer : group->posix_timers) timer.before_clock_set();
  }
  timeline.realtime().step(step);
  trace(*system_, {.fact = Fact::clock_set, .clause = "linux.clock-step", .value = step});
  for (const auto& [age, file] : system_->cancellable_files) file->on_clock_set();
  timeline.expire_overdue();
  return {};
}

Kernel::Readings Kernel::readings(Tid self, ClockId clock) const {
  return readings_of(find_clock(system_->caller(self), clock).clock);
}

Kernel::Readings Kernel::readings(Tid self, TimerId timer) const {
  const PosixTimer* const found = system_->caller(self).group().posix_timers.find(timer);
  return readings_of(found != nullptr ? &found->own_clock() : nullptr);
}

Kernel::Readings Kernel::readings(Tid self, Descriptor file) const {
  const auto timer = system_->caller(self).group().files.find(file).value_or(nullptr);
  return readings_of(timer ? &timer->own_clock() : nullptr);
}

}  // namespace timersim
