#include "kernel/profiles/systems.h"

#include <array>

#include "kernel/rules.h"
#include "kernel/time/jiffies.h"

namespace timersim {
namespace systems {

Profile renamed(Profile profile, std::string_view name, std::string_view title) {
  profile.name = name;
  profile.title = title;
  return profile;
}

Profile unmeasured(std::string_view name, std::string_view title) {
  Profile p = renamed(Profile(), name, title);
  for (const RuleInfo& rule : all_rules()) rule.set_basis(p, Basis::assumed);
  assumed(p.highres, false);
  assumed(p.tie_order, TieOrder::by_arming);
  assumed(p.linux_clocks, false);
  assumed(p.timerfd, false);
  assumed(p.signalfd, false);
  assumed(p.timer_slack, false);
  assumed(p.timer_ids_can_be_chosen, false);
  assumed(p.silent_timer_outlives_disarming, false);
  assumed(p.signal_after_set, StaleSignal::delivered);
  assumed(p.signal_after_delete, StaleSignal::delivered);
  assumed(p.exec_drops_timer_signals, false);
  assumed(p.timer_prefers_running_thread, false);
  assumed(p.faults_go_first, false);
  return p;
}

Profile other_unix(std::string_view name, std::string_view title) {
  Profile p = unmeasured(name, title);
  assumed(p.hz, 100);
  assumed(p.short_interval_is_a_tick, false);
  assumed(p.thread_id_notification, false);
  assumed(p.adjtimex, false);
  assumed(p.itimer_idle_interval, IdleInterval::kept);
  assumed(p.null_setting, NullSetting::reads);
  assumed(p.real_itimer_rests, false);
  assumed(p.cpu_itimer_adds_tick, false);
  assumed(p.timer_ids, TimerIds::lowest_free);
  assumed(p.timer_idle_interval, IdleInterval::kept);
  assumed(p.timer_rests, false);
  assumed(p.ignored_timer, IgnoredTimer::runs_on);
  assumed(p.select_gives_time_left, false);
  // What POSIX requires, until the system's own sources say otherwise.
  assumed(p.overrun_on_set, OverrunOnSet::untouched);
  assumed(p.past_sleep_waits_for_tick, false);
  assumed(p.cpu_clock_sleep, CpuClockSleep::own_thread_invalid);
  assumed(p.sigqueue_counts_at, SigqueueAccount::sender);
  return p;
}

}  // namespace systems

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
  using namespace systems;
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
