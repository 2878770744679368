// FreeBSD 14 and later, from its source. Files are in sys/kern unless a folder is given.
#include "kernel/profiles/systems.h"

namespace timersim::systems {

Profile freebsd() {
  Profile p = other_unix("freebsd", "FreeBSD");
  documented(p.hz, 1000, "subr_param.c");
  documented(p.highres, true, "kern_time.c: kern_setitimer, kern_clock_nanosleep");
  documented(p.highres_exception, HighresException::posix_timers_wait,
             "kern_time.c: realtimer_settime");

  documented(p.linux_clocks, true, "sys/sys/_clock_id.h");
  documented(p.raw_clock, false, "sys/sys/_clock_id.h");
  documented(p.cpu_clocks, CpuClocks::no_timers, "kern_time.c: kern_ktimer_create");
  documented(p.truncates_clock_setting, true, "kern_time.c: kern_clock_settime");
  documented(p.clock_setting, ClockSetting::privilege_first, "kern_time.c: kern_clock_settime");
  documented(p.clock_step, ClockStep::callout_checks_clock,
             "kern_time.c: settime, realtimer_expire_l");

  documented(p.timerfd, true, "sys_timerfd.c: kern_timerfd_create");
  documented(p.thread_id_notification, true, "kern_time.c: kern_ktimer_create");

  documented(p.real_itimer_granularity, Granularity::sixteenth_tick_minimum,
             "kern_time.c: kern_setitimer");
  documented(p.cpu_itimer_granularity, Granularity::tick_minimum, "kern_time.c: kern_setitimer");
  documented(p.bad_timeval, BadTimeval::refused, "kern_time.c: kern_setitimer");
  documented(p.itimer_max_seconds, 1'073'741'823, "kern_time.c: kern_setitimer");
  documented(p.alarm_call, AlarmCall::calls_setitimer, "lib/libc/gen/alarm.c");
  documented(p.alarm_max_seconds, kNoLimit, "lib/libc/gen/alarm.c");
  documented(p.ualarm_takes_seconds, true, "lib/libc/gen/ualarm.c");
  documented(p.itimer_checks_idle_interval, false, "kern_time.c: kern_setitimer");
  documented(p.itimer_idle_interval, IdleInterval::cleared, "kern_time.c: kern_setitimer");
  documented(p.old_value_despite_error, false, "kern_time.c: kern_setitimer");
  documented(p.null_setting, NullSetting::reads, "kern_time.c");
  documented(p.itimer_owner, ItimerOwner::process, "kern_time.c: kern_setitimer");
  documented(p.real_itimer_rests, false, "kern_time.c");
  documented(p.real_itimer_follows_clock, false, "kern_time.c: kern_setitimer");
  documented(p.overdue_itimer_reads_zero, true, "kern_time.c");
  documented(p.cpu_itimer_adds_tick, false, "kern_time.c: kern_setitimer");
  documented(p.cpu_itimer_keeps_phase, true, "kern_time.c");

  documented(p.timer_granularity, Granularity::tick_minimum, "kern_time.c: realtimer_settime");
  documented(p.timer_max, 32, "sys/sys/timers.h");
  documented(p.timer_ids, TimerIds::lowest_free, "kern_time.c: kern_ktimer_create");
  documented(p.first_timer_id, 3, "kern_time.c: kern_ktimer_create");
  documented(p.null_timer_setting, NullTimerSetting::efault, "kern_time.c: sys_ktimer_settime");
  documented(p.timer_checks_idle_interval, false, "kern_time.c: realtimer_settime");
  documented(p.timer_idle_interval, IdleInterval::cleared, "kern_time.c: realtimer_settime");
  documented(p.overdue_timer_reads_zero, false, "kern_time.c");
  documented(p.timer_rests, false, "kern_time.c: realtimer_expire_l");
  documented(p.overrun_max, 2'147'483'647, "kern_time.c: itimer_fire");
  documented(p.overrun_cap, OverrunCap::saturates, "kern_time.c: itimer_fire");
  documented(p.overrun_on_set, OverrunOnSet::untouched, "kern_time.c: realtimer_settime");

  documented(p.signal_after_set, StaleSignal::delivered, "kern_time.c: realtimer_settime");
  documented(p.signal_after_delete, StaleSignal::withdrawn, "kern_time.c: kern_ktimer_delete");
  documented(p.exec_drops_timer_signals, true, "kern_time.c: itimers_exec");
  documented(p.ignored_timer, IgnoredTimer::runs_on, "kern_time.c: itimer_fire");
  documented(p.timer_prefers_running_thread, false, "kern_sig.c: sigtd");
  documented(p.missing_thread, MissingThread::found_at_expiry, "kern_time.c: itimer_fire");

  documented(p.negative_sleep_returns, true, "kern_time.c: kern_clock_nanosleep");
  documented(p.cpu_clock_sleep, CpuClockSleep::unsupported, "kern_time.c: kern_clock_nanosleep");
  documented(p.sleep_rounds_up, true, "lib/libc/gen/sleep.c");
  documented(p.timerfd_clocks, TimerfdClocks::realtime_and_monotonic,
             "sys_timerfd.c: kern_timerfd_create");

  documented(p.numbering, Numbering::of_freebsd, "sys/sys/signal.h; kern_sig.c: sigproptbl");
  documented(p.queueing, Queueing::all_signals, "kern_sig.c: sigqueue_add, sigqueue_get");
  documented(p.sigqueue_max, 128, "kern_sig.c: max_pending_per_proc");
  documented(p.sigqueue_counts_at, SigqueueAccount::receiver, "kern_sig.c: sigqueue_add");
  documented(p.keeps_blocked_ignored_signal, false, "kern_sig.c: tdsendsignal");
  return p;
}

}  // namespace timersim::systems
