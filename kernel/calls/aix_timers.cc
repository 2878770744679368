// AIX's own calls, which reach the interval timers by an id and take nanoseconds.
#include "kernel/kernel.h"
#include "kernel/system.h"

namespace timersim {
namespace {

constexpr int kDeliverySignals = 0;
constexpr int kFirstTimeOfDayId = 4;
constexpr int kLastTimeOfDayId = 8;

bool is_id(Itimer id) {
  return (id >= Itimer::real && id <= Itimer{kLastTimeOfDayId}) || id == Itimer::thread_real;
}

Result<IntervalTimer*> find_allocated(Task& caller, Itimer id) {
  if (!caller.system().profile.aix_calls) return fail(kENOSYS);
  if (!is_id(id) || !IntervalTimers::of(caller, id).is_allocated) return fail(kEINVAL);
  return &IntervalTimers::of(caller, id);
}

Result<IntervalTimer*> find_working(Task& caller, Itimer id) {
  const auto timer = find_allocated(caller, id);
  if (timer && caller.system().timer_device_is_faulty) return fail(kEIO);
  return timer;
}

}  // namespace

void Kernel::set_timer_device_fault(bool faulty) {
  system_->timer_device_is_faulty = faulty && system_->profile.aix_calls;
}

Kernel::Readings Kernel::readings(Tid self, Itimer timer) const {
  const auto found = find_allocated(system_->caller(self), timer);
  if (!found) return {};
  const Clock& clock = (*found)->absolute_clock();
  return {clock.reading(), clock.reading_at_start()};
}

Result<Itimer> Kernel::gettimerid(Tid self, Itimer type, int notification) {
  if (!system_->profile.aix_calls) return fail(kENOSYS);
  const bool time_of_day = type == Itimer::time_of_day;
  const bool is_its_own_id =
      (type >= Itimer::real && type <= Itimer::second_virtual) || type == Itimer::thread_real;
  if (notification != kDeliverySignals || !(time_of_day || is_its_own_id)) return fail(kEINVAL);

  const int first = time_of_day ? kFirstTimeOfDayId : static_cast<int>(type);
  for (int id = first; id <= (time_of_day ? kLastTimeOfDayId : first); ++id) {
    IntervalTimer& timer = IntervalTimers::of(system_->caller(self), Itimer{id});
    if (!std::exchange(timer.is_allocated, true)) return Itimer{id};
  }
  return fail(kEAGAIN);
}

Status Kernel::reltimerid(Tid self, Itimer id) {
  const auto timer = find_allocated(system_->caller(self), id);
  if (!timer) return fail(timer.error());
  (*timer)->set({});
  (*timer)->is_allocated = false;
  return {};
}

Status Kernel::getinterval(Tid self, Itimer id, Out<Itimerspec> setting) {
  const auto timer = find_working(system_->caller(self), id);
  if (!timer) return fail(timer.error());
  return setting.write(Itimerspec::from((*timer)->get()));
}

Status Kernel::set_interval(Tid self, Itimer id, int flags, In<Itimerspec> setting,
                            Out<Itimerspec> old) {
  const auto found = find_working(system_->caller(self), id);
  if (!found) return fail(found.error());
  if (!setting.is_readable()) return fail(kEFAULT);
  if (!setting->is_valid()) return fail(kEINVAL);

  IntervalTimer& timer = **found;
  const Duration value = setting->value.duration();
  const Duration interval = timer.units().stored(setting->interval.duration());
  const bool adds =
      system_->profile.incinterval_counts_from == OffsetFrom::present_deadline && !value.is_zero();
  const Duration delay = timer.units().stored(value) + (adds ? timer.get().value : 0_ns);
  const Setting previous = (flags & kAbsoluteTime) != 0 ? timer.set_absolute(value, interval)
                                                        : timer.set({delay, interval});
  return old.write_unless_null(Itimerspec::from(previous));
}

Status Kernel::interval_limits(Tid self, Itimer id, int flags, Out<Timespec> resolution,
                               Out<Timespec> maximum) {
  const auto timer = find_working(system_->caller(self), id);
  if (!timer) return fail(timer.error());
  const Profile& profile = system_->profile;
  const int64_t ceiling = (flags & kAbsoluteTime) != 0 ? profile.absolute_ceiling_seconds
                                                       : profile.relative_ceiling_seconds;
  return resolution.write(Timespec::from((*timer)->units().resolution())).and_then([&] {
    return maximum.write(Timespec::from(ceiling_of(ceiling)));
  });
}

}  // namespace timersim
