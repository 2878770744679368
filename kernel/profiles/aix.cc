// AIX, from its Technical Reference and the headers of release 5.3.
#include "kernel/profiles/systems.h"

namespace timersim::systems {

Profile aix() {
  constexpr std::string_view kManual = "Technical Reference: getinterval";
  Profile p = other_unix("aix", "AIX");
  documented(p.hz, 100, "sys/m_param.h");
  // Only an unprivileged user's requests are raised to a tick, so root's must be able to be finer.
  documented(p.highres_exception, HighresException::root_timers,
             "Technical Reference: getinterval, by implication");
  assumed(p.cpu_clocks, CpuClocks::own_timers);
  documented(p.aix_calls, true, kManual);

  documented(p.unprivileged_floor_ms, 10, kManual);
  // The manual says that there is a resolution and two maxima, and gives no figure for any.
  assumed(p.relative_ceiling_seconds, 100'000'000);
  assumed(p.absolute_ceiling_seconds, 2'147'483'647);
  assumed(p.real_itimer_granularity, Granularity::whole_microseconds);
  assumed(p.cpu_itimer_granularity, Granularity::whole_microseconds);
  assumed(p.timer_granularity, Granularity::whole_microseconds);

  documented(p.itimer_checks_idle_interval, true, kManual);
  documented(p.itimer_idle_interval, IdleInterval::kept, kManual);
  documented(p.itimer_owner, ItimerOwner::process, kManual);
  assumed(p.cpu_itimer_counts_ticks, false);  // So that a timer is never early.
  // The manual's "offset from the current timer setting" can be read either way.
  assumed(p.incinterval_counts_from, OffsetFrom::now);

  documented(p.timer_max, 32, "sys/limits.h");
  documented(p.overrun_max, 32, "sys/limits.h");
  documented(p.numbering, Numbering::of_aix, "the Rust libc crate's constants for AIX");
  documented(p.sigqueue_max, 32, "sys/limits.h");
  return p;
}

}  // namespace timersim::systems
