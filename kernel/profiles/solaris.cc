// Solaris on a 64-bit kernel, from the source of illumos. Files are in usr/src/uts/common.
#include "kernel/profiles/systems.h"

namespace timersim::systems {

Profile solaris() {
  Profile p = other_unix("solaris", "Solaris, as illumos has it");
  // Newer releases are said to have 1000.
  documented(p.hz, 100, "conf/param.c, before 2020");
  documented(p.highres, false, "os/timers.c: xsetitimer; os/clock_realtime.c");
  documented(p.highres_exception, HighresException::monotonic_timers,
             "os/clock_highres.c: clock_highres_timer_settime");
  documented(p.short_interval_is_a_tick, true, "os/clock_realtime.c");

  documented(p.cpu_clocks, CpuClocks::no_timers, "os/clock_process.c: clock_process_timer_create");
  documented(p.truncates_clock_setting, false, "os/clock_realtime.c: clock_realtime_settime");
  documented(p.clock_step, ClockStep::callout_runs_out,
             "os/timers.c: realitexpire; os/clock_realtime.c");

  documented(p.timerfd, true, "io/timerfd.c: timerfd_ioctl");
  assumed(p.signalfd, true);
  documented(p.thread_id_notification, false, "os/timer.c: timer_create");

  documented(p.real_itimer_granularity, Granularity::tick_minimum, "os/timers.c: xsetitimer");
  documented(p.cpu_itimer_granularity, Granularity::tick_minimum, "os/timers.c: xsetitimer");
  documented(p.bad_timeval, BadTimeval::refused, "os/timers.c: xsetitimer");
  documented(p.itimer_max_seconds, 100'000'000, "os/timers.c");
  documented(p.alarm_call, AlarmCall::has_own_timer, "syscall/alarm.c: alarm");
  documented(p.itimer_checks_idle_interval, false, "os/timers.c: xsetitimer");
  documented(p.itimer_idle_interval, IdleInterval::kept, "os/timers.c: xsetitimer");
  documented(p.old_value_despite_error, true, "os/timers.c: setitimer; os/timer.c: timer_settime");
  documented(p.null_setting, NullSetting::reads_if_asked, "os/timers.c: setitimer");
  documented(p.itimer_owner, ItimerOwner::thread_for_cpu_time, "os/timers.c: xsetitimer");
  documented(p.itimer_signal_code, ItimerCode::no_info, "os/sig.c: psig");
  documented(p.real_itimer_rests, false, "os/timers.c: realitexpire");
  documented(p.real_itimer_follows_clock, true, "os/timers.c: xsetitimer");
  documented(p.overdue_itimer_reads_zero, true, "os/timers.c");
  documented(p.cpu_itimer_counts_ticks, true, "os/timers.c: itimerdecr");
  documented(p.cpu_itimer_adds_tick, false, "os/timers.c: xsetitimer");
  documented(p.cpu_itimer_keeps_phase, true, "os/timers.c: itimerdecr");

  documented(p.timer_granularity, Granularity::exact,
             "os/clock_realtime.c: clock_realtime_timer_settime");
  // clock_timer_init allows four for each CPU that the kernel is built for, here taken to be 256.
  assumed(p.timer_max, 1024);
  documented(p.timer_ids, TimerIds::lowest_free, "os/timer.c: timer_get_id");
  documented(p.first_timer_id, 0, "os/timer.c: timer_get_id");
  documented(p.null_timer_setting, NullTimerSetting::efault, "os/timer.c: timer_settime");
  documented(p.timer_checks_idle_interval, false, "os/timer.c: timer_settime");
  documented(p.timer_idle_interval, IdleInterval::kept,
             "os/clock_realtime.c: clock_realtime_timer_settime");
  documented(p.overdue_timer_reads_zero, true, "os/clock_realtime.c");
  documented(p.timer_rests, false, "os/timer.c; os/clock_realtime.c");
  documented(p.overrun_max, 2'147'483'647, "sys/timer.h");
  documented(p.overrun_cap, OverrunCap::one_below, "os/timer.c");
  documented(p.overrun_on_set, OverrunOnSet::untouched, "os/timer.c: timer_settime");

  documented(p.signal_after_set, StaleSignal::delivered, "os/timer.c: timer_settime");
  documented(p.signal_after_delete, StaleSignal::delivered, "os/timer.c");
  documented(p.exec_drops_timer_signals, false, "os/timer.c: timer_exit");
  documented(p.ignored_timer, IgnoredTimer::runs_on, "os/sig.c: sigaddqa");
  documented(p.timer_prefers_running_thread, false, "os/sig.c: sigtoproc");

  documented(p.numbering, Numbering::of_solaris, "sys/iso/signal_iso.h; os/sig.c: ignoredefault");
  documented(p.faults_go_first, false, "os/sig.c: fsig");
  documented(p.sigprof_goes_first, true, "os/sig.c: fsig");
  documented(p.queueing, Queueing::by_code, "os/sig.c: sigaddqins, setsigact");
  documented(p.sigqueue_max, 128, "_SIGQUEUE_SIZE_BASIC");
  documented(p.sigqueue_counts_at, SigqueueAccount::sender, "os/sig.c: sigqalloc");
  return p;
}

}  // namespace timersim::systems
