// The systems. A new one is a function here and an entry in all_profiles().
#include <array>

#include "kernel/profile.h"
#include "kernel/rules.h"
#include "kernel/time/jiffies.h"

namespace timersim {
namespace {

template <typename T>
void measured(Rule<T>& rule, std::type_identity_t<T> value) {
  rule = {value, Basis::measured};
}
template <typename T>
void documented(Rule<T>& rule, std::type_identity_t<T> value) {
  rule = {value, Basis::documented};
}
template <typename T>
void assumed(Rule<T>& rule, std::type_identity_t<T> value) {
  rule = {value, Basis::assumed};
}

Profile renamed(Profile p, std::string_view name, std::string_view title) {
  p.name = name;
  p.title = title;
  return p;
}

Profile linux_6_18() {
  Profile p;
  assumed(p.adds_arming_jiffy, true);  // Has no effect without jiffies.
  // This version was run only at high resolution, and its clock was never set.
  assumed(p.expires_on_equal_tick, true);
  assumed(p.short_interval_is_a_tick, true);
  assumed(p.overdue_itimer_reads_zero, false);
  assumed(p.real_itimer_follows_clock, false);
  // No version was tested for these.
  assumed(p.truncates_clock_setting, false);
  assumed(p.old_value_despite_error, false);
  assumed(p.timer_max, kNoLimit);
  assumed(p.sigqueue_max, kNoLimit);
  return p;
}

Profile linux_6_12() {
  Profile p = renamed(linux_6_18(), "linux-6.12", "Linux 6.12");
  // This is the machine rather than the version: the guest that was measured has an RTC.
  measured(p.wake_alarm_clocks, true);
  documented(p.expires_on_equal_tick, true);
  measured(p.short_interval_is_a_tick, true);
  measured(p.overdue_itimer_reads_zero, false);
  measured(p.real_itimer_follows_clock, false);
  measured(p.silent_timer_outlives_disarming, false);
  measured(p.signal_after_set, StaleSignal::delivered);
  measured(p.signal_after_delete, StaleSignal::delivered);
  measured(p.ignored_timer, IgnoredTimer::banks_overruns);
  return p;
}

Profile linux_6_1() {
  Profile p = renamed(linux_6_12(), "linux-6.1", "Linux 6.1");
  measured(p.timer_idle_interval, IdleInterval::kept_on_cpu_clocks);
  measured(p.cpu_timer_reads_ahead, false);
  measured(p.overrun_on_set, OverrunOnSet::banked_survives);
  measured(p.timer_prefers_running_thread, false);
  return p;
}

// The start for a system that nobody ran: a rule is assumed until a source says otherwise.
Profile unmeasured(std::string_view name, std::string_view title) {
  Profile p = renamed(Profile(), name, title);
  for (const RuleInfo& rule : all_rules()) rule.set_basis(p, Basis::assumed);
  assumed(p.highres, false);
  assumed(p.linux_clocks, false);
  assumed(p.timerfd, false);
  assumed(p.silent_timer_outlives_disarming, false);
  assumed(p.signal_after_set, StaleSignal::delivered);
  assumed(p.signal_after_delete, StaleSignal::delivered);
  assumed(p.exec_drops_timer_signals, false);
  assumed(p.timer_prefers_running_thread, false);
  return p;
}

Profile linux_2_6_21() {
  Profile p = unmeasured("linux-2.6.21", "Linux 2.6.21 on i386");
  documented(p.hz, 250);
  documented(p.highres, false);
  assumed(p.tick_source, TickSource::pc_oscillator);  // Read only in 2.6.11.
  documented(p.expires_on_equal_tick, false);
  documented(p.short_interval_is_a_tick, true);
  assumed(p.cpu_clocks, CpuClocks::any_timers);  // Known only for the caller's own.
  documented(p.real_itimer_granularity, Granularity::exact);
  assumed(p.cpu_itimer_granularity, Granularity::jiffies);
  documented(p.bad_timeval, BadTimeval::carried);
  documented(p.alarm_max_seconds, 2'147'483'647);
  documented(p.itimer_idle_interval, IdleInterval::kept_on_cpu_clocks);
  documented(p.null_setting, NullSetting::disarms);
  documented(p.itimer_owner, ItimerOwner::process);
  documented(p.real_itimer_rests, true);
  documented(p.overdue_itimer_reads_zero, false);
  documented(p.cpu_itimer_adds_tick, true);
  documented(p.cpu_itimer_keeps_phase, false);
  documented(p.timer_granularity, Granularity::exact);
  assumed(p.timer_ids, TimerIds::lowest_free_in_system);  // The pool is known, its order is not.
  documented(p.timer_checks_idle_interval, true);
  documented(p.timer_idle_interval, IdleInterval::cleared);
  documented(p.overdue_timer_reads_zero, false);
  assumed(p.cpu_timer_reads_ahead, false);
  documented(p.overrun_cap, OverrunCap::wraps);
  documented(p.timer_rests, true);
  // What is known of these two leaves open what becomes of overruns that are not yet reported.
  assumed(p.overrun_on_set, OverrunOnSet::cleared);
  assumed(p.ignored_timer, IgnoredTimer::banks_overruns);
  return p;
}

Profile linux_2_6_15() {
  Profile p = renamed(linux_2_6_21(), "linux-2.6.15", "Linux 2.6.15 on i386");
  documented(p.expires_on_equal_tick, true);
  documented(p.adds_arming_jiffy, true);
  documented(p.real_itimer_granularity, Granularity::jiffies);
  documented(p.cpu_itimer_granularity, Granularity::jiffies);
  documented(p.timer_granularity, Granularity::jiffies);
  documented(p.bad_timeval, BadTimeval::unchecked);
  assumed(p.alarm_max_seconds, kNoLimit);
  documented(p.itimer_idle_interval, IdleInterval::kept);
  documented(p.real_itimer_rests, false);
  assumed(p.cpu_itimer_keeps_phase, false);
  assumed(p.overdue_timer_reads_zero, true);
  return p;
}

Profile linux_2_6_11() {
  Profile p = renamed(linux_2_6_15(), "linux-2.6.11", "Linux 2.6.11 on i386");
  documented(p.hz, 1000);
  documented(p.tick_source, TickSource::pc_oscillator);
  documented(p.adds_arming_jiffy, false);
  documented(p.cpu_itimer_keeps_phase, false);
  documented(p.cpu_clocks, CpuClocks::absent);
  documented(p.itimer_owner, ItimerOwner::thread);
  documented(p.overdue_timer_reads_zero, true);
  return p;
}

// What the systems that do not descend from Linux are taken to share.
Profile other_unix(std::string_view name, std::string_view title) {
  Profile p = unmeasured(name, title);
  assumed(p.hz, 100);
  assumed(p.short_interval_is_a_tick, false);
  assumed(p.thread_id_notification, false);
  assumed(p.itimer_idle_interval, IdleInterval::kept);
  assumed(p.timer_idle_interval, IdleInterval::kept);
  assumed(p.null_setting, NullSetting::reads);
  assumed(p.real_itimer_rests, false);
  assumed(p.cpu_itimer_adds_tick, false);
  assumed(p.timer_ids, TimerIds::lowest_free);
  assumed(p.timer_rests, false);
  assumed(p.ignored_timer, IgnoredTimer::runs_on);
  assumed(p.faults_go_first, false);
  documented(p.timer_max, 32);
  return p;
}

Profile aix() {
  Profile p = other_unix("aix", "AIX");
  documented(p.hz, 100);
  assumed(p.cpu_clocks, CpuClocks::own_timers);
  documented(p.aix_calls, true);
  documented(p.unprivileged_floor_ms, 10);
  // The manual says that there is a resolution and two maxima, and gives no figure for any.
  assumed(p.relative_ceiling_seconds, 100'000'000);
  assumed(p.absolute_ceiling_seconds, 2'147'483'647);
  assumed(p.real_itimer_granularity, Granularity::whole_microseconds);
  assumed(p.cpu_itimer_granularity, Granularity::whole_microseconds);
  assumed(p.timer_granularity, Granularity::whole_microseconds);
  documented(p.itimer_checks_idle_interval, true);
  documented(p.itimer_idle_interval, IdleInterval::kept);
  documented(p.itimer_owner, ItimerOwner::process);
  documented(p.overrun_max, 32);
  documented(p.numbering, Numbering::of_aix);
  documented(p.sigqueue_max, 32);
  return p;
}

// The rules on which the sources of FreeBSD and illumos agree.
Profile bsd_like(std::string_view name, std::string_view title) {
  Profile p = other_unix(name, title);
  documented(p.cpu_itimer_granularity, Granularity::tick_minimum);
  documented(p.bad_timeval, BadTimeval::refused);
  documented(p.itimer_checks_idle_interval, false);
  documented(p.real_itimer_rests, false);
  documented(p.overdue_itimer_reads_zero, true);
  documented(p.timer_ids, TimerIds::lowest_free);
  documented(p.timer_checks_idle_interval, false);
  documented(p.timer_rests, false);
  documented(p.overrun_max, 2'147'483'647);
  documented(p.overrun_on_set, OverrunOnSet::untouched);
  documented(p.signal_after_set, StaleSignal::delivered);
  return p;
}

Profile freebsd() {
  Profile p = bsd_like("freebsd", "FreeBSD");
  documented(p.hz, 1000);
  documented(p.highres, true);
  documented(p.cpu_clocks, CpuClocks::no_timers);
  assumed(p.thread_id_notification, true);
  documented(p.real_itimer_granularity, Granularity::sixteenth_tick_minimum);
  documented(p.itimer_max_seconds, 1'073'741'823);
  documented(p.itimer_idle_interval, IdleInterval::cleared);
  documented(p.null_setting, NullSetting::reads);
  documented(p.itimer_owner, ItimerOwner::process);
  documented(p.real_itimer_follows_clock, false);
  documented(p.cpu_itimer_keeps_phase, true);
  documented(p.timer_granularity, Granularity::tick_minimum);
  documented(p.first_timer_id, 3);
  documented(p.timer_idle_interval, IdleInterval::cleared);
  documented(p.overdue_timer_reads_zero, false);
  documented(p.overrun_cap, OverrunCap::saturates);
  documented(p.signal_after_delete, StaleSignal::withdrawn);
  documented(p.numbering, Numbering::of_freebsd);
  return p;
}

Profile solaris() {
  Profile p = bsd_like("solaris", "Solaris, as illumos has it");
  documented(p.hz, 100);
  documented(p.highres, false);
  documented(p.short_interval_is_a_tick, true);
  assumed(p.cpu_clocks, CpuClocks::no_timers);
  documented(p.real_itimer_granularity, Granularity::tick_minimum);
  documented(p.itimer_max_seconds, 100'000'000);
  documented(p.itimer_idle_interval, IdleInterval::kept);
  documented(p.old_value_despite_error, true);
  documented(p.null_setting, NullSetting::reads_if_asked);
  documented(p.itimer_owner, ItimerOwner::thread_for_cpu_time);
  documented(p.real_itimer_follows_clock, true);
  documented(p.timer_granularity, Granularity::exact);
  documented(p.first_timer_id, 0);
  documented(p.timer_idle_interval, IdleInterval::kept);
  documented(p.overdue_timer_reads_zero, true);
  documented(p.overrun_cap, OverrunCap::one_below);
  documented(p.signal_after_delete, StaleSignal::delivered);
  documented(p.numbering, Numbering::of_solaris);
  return p;
}

Profile posix() {
  Profile p = other_unix("posix", "POSIX, with the smallest limits allowed");
  assumed(p.cpu_clocks, CpuClocks::own_timers);
  documented(p.truncates_clock_setting, true);
  documented(p.linux_clocks, false);
  documented(p.timerfd, false);
  documented(p.thread_id_notification, false);
  documented(p.aix_calls, false);
  assumed(p.real_itimer_granularity, Granularity::whole_ticks);
  assumed(p.cpu_itimer_granularity, Granularity::whole_ticks);
  documented(p.timer_granularity, Granularity::whole_ticks);
  documented(p.bad_timeval, BadTimeval::refused);
  documented(p.itimer_checks_idle_interval, true);
  assumed(p.timer_checks_idle_interval, false);  // No error is required, and none is ruled out.
  documented(p.timer_idle_interval, IdleInterval::kept);
  documented(p.overrun_max, 32);
  documented(p.overrun_cap, OverrunCap::saturates);
  assumed(p.numbering, Numbering::least_posix);
  documented(p.sigqueue_max, 32);
  return p;
}

}  // namespace

const SignalTable& Profile::signals() const {
  switch (numbering.value) {
    case Numbering::of_linux: break;
    case Numbering::of_aix: return aix_signals();
    case Numbering::of_freebsd: return freebsd_signals();
    case Numbering::of_solaris: return solaris_signals();
    case Numbering::least_posix: return posix_signals();
  }
  return linux_signals();
}

Duration Profile::tick_length() const {
  if (tick_source == TickSource::pc_oscillator) return oscillator_tick_length(hz);
  return Duration(((1_s).ns() + hz / 2) / hz);
}

std::span<const Profile> all_profiles() {
  static const std::array profiles = {
      linux_6_18(),   linux_6_12(), linux_6_1(), linux_2_6_21(), linux_2_6_15(),
      linux_2_6_11(), aix(),        freebsd(),   solaris(),      posix(),
  };
  return profiles;
}

const Profile* find_profile(std::string_view name) {
  if (name == "linux-6.18") name = "linux";
  for (const Profile& profile : all_profiles()) {
    if (profile.name == name) return &profile;
  }
  return nullptr;
}

}  // namespace timersim
