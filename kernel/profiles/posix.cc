// One system that POSIX.1 allows. A source is a page of the standard, and what it leaves open is
// assumed.
#include "kernel/profiles/systems.h"

namespace timersim::systems {

Profile posix() {
  Profile p = other_unix("posix", "POSIX, with the smallest limits allowed");
  documented(p.linux_clocks, false, "time.h");
  assumed(p.cpu_clocks, CpuClocks::own_timers);
  documented(p.truncates_clock_setting, true, "clock_getres");
  documented(p.clock_step, ClockStep::moves_timers, "clock_getres");
  documented(p.exec_resets_thread_clock, true, "exec");

  documented(p.timerfd, false, "the list of functions");
  documented(p.signalfd, false, "the list of functions");
  documented(p.thread_id_notification, false, "signal.h");
  documented(p.timer_slack, false, "the list of functions");
  documented(p.adjtimex, false, "the list of functions");
  documented(p.thread_rusage, false, "getrusage");
  documented(p.aix_calls, false, "the list of functions");

  assumed(p.real_itimer_granularity, Granularity::whole_ticks);
  assumed(p.cpu_itimer_granularity, Granularity::whole_ticks);
  documented(p.bad_timeval, BadTimeval::refused, "getitimer");
  documented(p.itimer_checks_idle_interval, true, "getitimer");
  assumed(p.cpu_itimer_counts_ticks, false);  // One way to see that a timer is never early.

  documented(p.timer_granularity, Granularity::whole_ticks, "timer_getoverrun");
  documented(p.timer_max, 32, "limits.h");
  assumed(p.timer_checks_idle_interval, false);  // No error is required, and none is ruled out.
  documented(p.timer_idle_interval, IdleInterval::kept, "timer_getoverrun");
  documented(p.overrun_max, 32, "limits.h");
  documented(p.overrun_cap, OverrunCap::saturates, "timer_getoverrun");
  documented(p.overrun_on_set, OverrunOnSet::untouched, "timer_getoverrun");

  documented(p.past_sleep_waits_for_tick, false, "clock_nanosleep");
  documented(p.cpu_clock_sleep, CpuClockSleep::own_thread_invalid, "clock_nanosleep");

  assumed(p.numbering, Numbering::least_posix);
  documented(p.sigqueue_max, 32, "limits.h");
  documented(p.sigqueue_counts_at, SigqueueAccount::sender, "limits.h");
  assumed(p.cpu_limit_repeats, false);
  return p;
}

}  // namespace timersim::systems
