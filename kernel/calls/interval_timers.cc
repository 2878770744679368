// setitimer, getitimer, alarm and ualarm.
#include <algorithm>
#include <limits>

#include "kernel/kernel.h"
#include "kernel/system.h"

namespace timersim {
namespace {

Result<IntervalTimer*> find_itimer(Task& caller, Itimer which) {
  const System& system = caller.system();
  const bool is_standard = which >= Itimer::real && which <= Itimer::profiling;
  const bool is_aix = which == Itimer::second_virtual || which == Itimer::thread_real;
  if (!is_standard && !(is_aix && system.profile.aix_calls)) return fail(kEINVAL);
  if (system.timer_device_is_faulty) return fail(kEIO);
  return &IntervalTimers::of(caller, which);
}

// How 32-bit Linux mended a bad time: its microseconds are read as unsigned, then carried.
Timeval carried(Timeval time) {
  const int64_t microseconds = static_cast<uint32_t>(time.fraction);
  constexpr int64_t kMost = std::numeric_limits<int32_t>::max();
  const int64_t seconds = std::min(time.seconds, kMost) + microseconds / Timeval::kPerSecond;
  return {seconds < 0 ? kMost : std::min(seconds, kMost), microseconds % Timeval::kPerSecond};
}

bool is_acceptable(const Profile& profile, Timeval time) {
  const int64_t most = profile.itimer_max_seconds;
  return time.is_valid() && (most == kNoLimit || time.seconds <= most);
}

Result<Itimerval> checked(const Profile& profile, Itimerval setting) {
  switch (profile.bad_timeval.value) {
    case BadTimeval::unchecked: return setting;
    case BadTimeval::carried: return Itimerval{carried(setting.value), carried(setting.interval)};
    case BadTimeval::refused: break;
  }
  if (!is_acceptable(profile, setting.value)) return fail(kEINVAL);
  if (is_acceptable(profile, setting.interval)) return setting;
  if (!setting.value.is_zero() || profile.itimer_checks_idle_interval) return fail(kEINVAL);
  return Itimerval{};
}

Setting set(IntervalTimer& timer, Itimerval setting) {
  return timer.set({timer.units().stored(setting.value), timer.units().stored(setting.interval)});
}

}  // namespace

Status Kernel::setitimer(Tid self, Itimer which, In<Itimerval> setting, Out<Itimerval> old) {
  const Profile& profile = system_->profile;
  if (profile.old_value_despite_error && !old.is_null()) {
    if (const Status written = getitimer(self, which, old); !written) return written;
  }
  if (setting.is_bad()) return fail(kEFAULT);
  if (setting.is_null() && profile.null_setting != NullSetting::disarms) {
    if (old.is_null() && profile.null_setting == NullSetting::reads_if_asked) return {};
    return getitimer(self, which, old);
  }
  const auto timer = find_itimer(system_->caller(self), which);
  if (!timer) return fail(timer.error());
  const Result<Itimerval> wanted = checked(profile, setting.is_null() ? Itimerval{} : *setting);
  if (!wanted) return fail(wanted.error());
  return old.write_unless_null(Itimerval::from(set(**timer, *wanted)));
}

Status Kernel::getitimer(Tid self, Itimer which, Out<Itimerval> setting) {
  const auto timer = find_itimer(system_->caller(self), which);
  if (!timer) return fail(timer.error());
  return setting.write(Itimerval::from((*timer)->get()));
}

uint32_t Kernel::alarm(Tid self, uint32_t seconds) {
  const Profile& profile = system_->profile;
  const AlarmCall call = profile.alarm_call;
  const Timeval value =
      Timeval::from(std::min(1_s * seconds, ceiling_of(profile.alarm_max_seconds)));
  if (call == AlarmCall::calls_setitimer && !is_acceptable(profile, value)) return UINT32_MAX;
  const Itimer id = call == AlarmCall::has_own_timer ? Itimer::own_alarm : Itimer::real;
  const Duration left = set(IntervalTimers::of(system_->caller(self), id), {.value = value}).value;
  if (left.is_zero()) return 0;
  const Duration rounded =
      call == AlarmCall::sets_real_itimer ? left + 500_ms : left.rounded_up(1_s);
  return static_cast<uint32_t>(std::max(rounded, 1_s) / 1_s);
}

Result<uint32_t> Kernel::ualarm(Tid self, uint32_t value, uint32_t interval) {
  const auto timeval = [&](uint32_t microseconds) {
    return system_->profile.ualarm_takes_seconds ? Timeval::from(1_us * microseconds)
                                                 : Timeval{0, microseconds};
  };
  const Result<Itimerval> wanted = checked(system_->profile, {timeval(value), timeval(interval)});
  if (!wanted) return fail(wanted.error());
  IntervalTimer& timer = IntervalTimers::of(system_->caller(self), Itimer::real);
  return static_cast<uint32_t>(set(timer, *wanted).value / 1_us);
}

}  // namespace timersim
