// Linux 6, as measured. The defaults of Profile are 6.18's answers.
#include "kernel/profiles/systems.h"

namespace timersim::systems {

Profile linux_6_18() {
  Profile p;
  assumed(p.adds_arming_jiffy, true);                   // Has no effect without jiffies.
  assumed(p.incinterval_counts_from, OffsetFrom::now);  // Nor this, without AIX's calls.
  // This version was run only at high resolution, and its clock was never set.
  assumed(p.expires_on_equal_tick, true);
  assumed(p.short_interval_is_a_tick, true);
  assumed(p.overdue_itimer_reads_zero, false);
  assumed(p.real_itimer_follows_clock, false);
  assumed(p.past_sleep_waits_for_tick, true);
  documented(p.clock_step, ClockStep::moves_timers, "timer_settime(2)");
  documented(p.clock_setting, ClockSetting::checked_first, "clock_settime(2)");
  documented(p.monotonic_counts_suspend, false, "clock_gettime(2)");
  documented(p.adjtimex, true, "adjtimex(2)");
  // No version was tested for these.
  assumed(p.truncates_clock_setting, false);
  assumed(p.old_value_despite_error, false);
  assumed(p.timer_max, kNoLimit);
  assumed(p.sigqueue_max, kNoLimit);
  assumed(p.sigqueue_counts_at, SigqueueAccount::receiver);
  return p;
}

Profile linux_6_12() {
  Profile p = renamed(linux_6_18(), "linux-6.12", "Linux 6.12");
  // This is the machine rather than the version: the guest that was measured has an RTC.
  measured(p.wake_alarm_clocks, true);
  documented(p.expires_on_equal_tick, true, "kernel/time/hrtimer.c");
  measured(p.short_interval_is_a_tick, true);
  measured(p.clock_step, ClockStep::moves_timers);
  measured(p.clock_setting, ClockSetting::checked_first);
  measured(p.adjtimex, true);
  measured(p.overdue_itimer_reads_zero, false);
  measured(p.real_itimer_follows_clock, false);
  measured(p.timer_ids_can_be_chosen, false);
  measured(p.silent_timer_outlives_disarming, false);
  measured(p.signal_after_set, StaleSignal::delivered);
  measured(p.signal_after_delete, StaleSignal::delivered);
  measured(p.ignored_timer, IgnoredTimer::banks_overruns);
  measured(p.past_sleep_waits_for_tick, true);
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

}  // namespace timersim::systems
