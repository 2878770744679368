// Linux 2.6 on i386, from its source. Files are in kernel/ unless a folder is given.
#include "kernel/profiles/systems.h"

namespace timersim::systems {

Profile linux_2_6_21() {
  Profile p = unmeasured("linux-2.6.21", "Linux 2.6.21 on i386");
  documented(p.hz, 250, "time(7)");
  documented(p.highres, false, "time(7), by which it is optional");
  documented(p.tick_source, TickSource::pc_oscillator, "include/linux/jiffies.h: TICK_NSEC");
  documented(p.expires_on_equal_tick, false, "hrtimer.c");
  documented(p.short_interval_is_a_tick, true, "hrtimer.c");
  documented(p.linux_clocks, false, "clock_gettime(2), which dates each from 2.6.28 or later");
  assumed(p.cpu_clocks, CpuClocks::any_timers);  // Known only for the caller's own.

  documented(p.timerfd, false, "timerfd_create(2), which dates it from 2.6.25");
  documented(p.signalfd, false, "signalfd(2), which dates it from 2.6.22");
  documented(p.thread_id_notification, true, "posix-timers.c: good_sigevent");
  documented(p.timer_slack, false, "prctl(2), which dates it from 2.6.28");
  assumed(p.adjtimex, false);  // There was such a call, but neither clock that would show it.
  documented(p.thread_rusage, false, "getrusage(2), which dates it from 2.6.26");

  documented(p.real_itimer_granularity, Granularity::exact, "itimer.c: do_setitimer");
  assumed(p.cpu_itimer_granularity, Granularity::jiffies);
  documented(p.bad_timeval, BadTimeval::carried, "getitimer(2); itimer.c");
  documented(p.alarm_call, AlarmCall::sets_real_itimer, "itimer.c");
  documented(p.alarm_max_seconds, 2'147'483'647, "itimer.c");
  documented(p.itimer_idle_interval, IdleInterval::kept_on_cpu_clocks, "commit 8bfd9a7a229b");
  documented(p.old_value_despite_error, false, "itimer.c: sys_setitimer");
  documented(p.null_setting, NullSetting::disarms, "itimer.c: sys_setitimer");
  documented(p.itimer_owner, ItimerOwner::process, "itimer.c: do_setitimer");
  documented(p.real_itimer_rests, true, "commit 8bfd9a7a229b");
  documented(p.real_itimer_follows_clock, false, "itimer.c: do_setitimer");
  documented(p.overdue_itimer_reads_zero, false, "itimer.c");
  documented(p.cpu_itimer_counts_ticks, true, "sched.c");
  documented(p.cpu_itimer_adds_tick, true, "itimer.c: do_setitimer");
  documented(p.cpu_itimer_keeps_phase, false, "posix-cpu-timers.c: check_process_timers");

  documented(p.timer_granularity, Granularity::exact, "posix-timers.c: common_timer_set");
  documented(p.timer_ids, TimerIds::lowest_free_in_system, "posix-timers.c: sys_timer_create");
  documented(p.null_timer_setting, NullTimerSetting::einval, "posix-timers.c");
  documented(p.timer_checks_idle_interval, true, "posix-timers.c");
  documented(p.timer_idle_interval, IdleInterval::kept_on_cpu_clocks,
             "posix-cpu-timers.c: posix_cpu_timer_set");
  documented(p.overdue_timer_reads_zero, false, "posix-timers.c: common_timer_get");
  documented(p.silent_timer_outlives_disarming, true,
             "posix-timers.c: common_timer_get, common_timer_set");
  documented(p.cpu_timer_reads_ahead, false, "posix-cpu-timers.c: posix_cpu_timer_get");
  documented(p.timer_rests, true, "posix-timers.c: schedule_next_timer");
  documented(p.overrun_cap, OverrunCap::wraps, "timer_getoverrun(2)");
  documented(p.overrun_on_set, OverrunOnSet::banked_survives, "posix-timers.c: common_timer_set");

  documented(p.signal_after_set, StaleSignal::delivered, "posix-timers.c: common_timer_set");
  documented(p.signal_after_delete, StaleSignal::loses_details,
             "signal.c: sigqueue_free, collect_signal");
  documented(p.exec_drops_timer_signals, false, "signal.c: sigqueue_free");
  documented(p.ignored_timer, IgnoredTimer::banks_every_overrun, "posix-timers.c: posix_timer_fn");
  documented(p.timer_prefers_running_thread, false, "posix-timers.c: sys_timer_create");
  documented(p.missing_thread, MissingThread::process_is_signalled,
             "posix-timers.c: posix_timer_event");

  documented(p.select_gives_time_left, true, "select(2)");
  documented(p.faults_go_first, false, "signal.c: next_signal");
  documented(p.sigprof_goes_first, false, "signal.c: next_signal");
  documented(p.queueing, Queueing::real_time_signals, "signal(7)");
  return p;
}

Profile linux_2_6_15() {
  Profile p = renamed(linux_2_6_21(), "linux-2.6.15", "Linux 2.6.15 on i386");
  documented(p.highres, false, "time(7)");
  documented(p.expires_on_equal_tick, true, "timer.c");
  documented(p.short_interval_is_a_tick, true, "include/linux/jiffies.h");
  documented(p.adds_arming_jiffy, true, "getitimer(2); itimer.c");
  documented(p.cpu_clocks, CpuClocks::any_timers, "posix-cpu-timers.c: posix_cpu_timer_create");

  documented(p.real_itimer_granularity, Granularity::jiffies, "itimer.c: do_setitimer");
  documented(p.cpu_itimer_granularity, Granularity::jiffies, "itimer.c: do_setitimer");
  documented(p.bad_timeval, BadTimeval::unchecked, "include/linux/jiffies.h");
  documented(p.alarm_call, AlarmCall::sets_real_itimer, "timer.c: sys_alarm");
  documented(p.alarm_max_seconds, kNoLimit, "timer.c: sys_alarm");
  documented(p.itimer_idle_interval, IdleInterval::kept, "itimer.c: do_setitimer");
  documented(p.real_itimer_rests, false, "itimer.c");

  documented(p.timer_granularity, Granularity::jiffies, "posix-timers.c: common_timer_set");
  assumed(p.timer_idle_interval, IdleInterval::kept_on_cpu_clocks);  // Read only in 2.6.21.
  assumed(p.overdue_timer_reads_zero, true);
  documented(p.silent_timer_outlives_disarming, false, "posix-timers.c: common_timer_get");
  assumed(p.cpu_timer_reads_ahead, false);
  documented(p.overrun_on_set, OverrunOnSet::cleared, "posix-timers.c: common_timer_set");
  documented(p.ignored_timer, IgnoredTimer::runs_on,
             "posix-timers.c: posix_timer_fn, schedule_next_timer");
  return p;
}

Profile linux_2_6_11() {
  Profile p = renamed(linux_2_6_15(), "linux-2.6.11", "Linux 2.6.11 on i386");
  documented(p.hz, 1000, "include/asm-i386/param.h");
  documented(p.adds_arming_jiffy, false, "getitimer(2); itimer.c");
  documented(p.cpu_clocks, CpuClocks::absent, "posix-timers.c");
  documented(p.itimer_owner, ItimerOwner::thread, "itimer.c: do_setitimer");
  documented(p.cpu_itimer_keeps_phase, false, "sched.c");

  documented(p.timer_granularity, Granularity::jiffies, "posix-timers.c: do_timer_settime");
  documented(p.timer_idle_interval, IdleInterval::cleared, "posix-timers.c: do_timer_settime");
  documented(p.overdue_timer_reads_zero, true, "posix-timers.c");
  documented(p.silent_timer_outlives_disarming, false, "posix-timers.c");
  documented(p.overrun_on_set, OverrunOnSet::cleared, "posix-timers.c: do_timer_settime");
  documented(p.signal_after_set, StaleSignal::delivered, "posix-timers.c: do_timer_settime");
  return p;
}

}  // namespace timersim::systems
