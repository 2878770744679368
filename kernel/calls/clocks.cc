// clock_gettime and clock_getres.
#include "kernel/kernel.h"
#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"
#include "kernel/timers/timerfd.h"

namespace timersim {
namespace {

Result<FoundClock> find_readable_clock(Task& caller, ClockId id) {
  const FoundClock found = find_clock(caller, id);
  if (found.clock == nullptr) return fail(kEINVAL);
  if (found.kind == ClockKind::wake_alarm && !caller.system().profile.wake_alarm_clocks) {
    return refuse_clock(caller, id, "clock.wake-alarm", kEINVAL);
  }
  return found;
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
    reading -= system_->now() - system_->timeline.tick().at_or_before(system_->now());
  }
  if (found->kind == ClockKind::raw) reading = system_->timeline.raw_reading();
  return time.write(Timespec::from(reading));
}

Status Kernel::clock_getres(Tid self, ClockId clock, Out<Timespec> resolution) {
  const auto found = find_readable_clock(system_->caller(self), clock);
  if (!found) return fail(found.error());
  return resolution.write_unless_null(Timespec::from(resolution_of(*system_, *found)));
}

Kernel::Readings Kernel::readings(Tid self, ClockId clock) const {
  return readings_of(find_clock(system_->caller(self), clock).clock);
}

Kernel::Readings Kernel::readings(Tid self, TimerId timer) const {
  const PosixTimer* const found = system_->caller(self).group().posix_timers.find(timer);
  return readings_of(found != nullptr ? &found->own_clock() : nullptr);
}

Kernel::Readings Kernel::readings(Tid self, Descriptor file) const {
  const auto timer = system_->caller(self).group().files.find_as<Timerfd>(file);
  return readings_of(timer ? &(*timer)->own_clock() : nullptr);
}

}  // namespace timersim
