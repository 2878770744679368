// Reading and setting clocks, CPU time, and the sleeps.
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/times.h>

#include "tools/exec/calls/services.h"
#include "tools/exec/world.h"

namespace timersim::exec {
namespace {

using Extent = Kernel::Extent;

Duration read_clock(Call& call, ClockId clock) {
  return call.kernel.readings(call.self, clock).now;
}

Reply get_clock(Call& call) {
  call.effort = Effort::clock_reading;
  return from_status(call.kernel.clock_gettime(call.self, call.clock(0), call.out<Timespec>(1)));
}

Reply get_time_of_day(Call& call) {
  call.effort = Effort::clock_reading;
  const Timeval now = Timeval::from(read_clock(call, ClockId::realtime));
  const struct timezone greenwich = {};
  return call.put(0, now) && call.put(1, greenwich) ? Return(0) : fail(EFAULT);
}

Reply get_time(Call& call) {
  call.effort = Effort::clock_reading;
  const int64_t now = read_clock(call, ClockId::realtime) / 1_s;
  return call.put(0, now) ? Return(now) : fail(EFAULT);
}

Reply set_time_of_day(Call& call) {
  if (call.argument(1) != 0) return call.refuse("settimeofday with a time zone", EPERM);
  const In<Timeval> time = call.in<Timeval>(0);
  if (time.is_null()) return 0;
  if (time.is_bad()) return fail(EFAULT);
  if (!time->is_valid()) return fail(EINVAL);
  const Timespec exact{time->seconds, time->fraction * Timeval::kUnit.ns()};
  return from_status(call.kernel.clock_settime(call.self, ClockId::realtime, exact));
}

Reply refuse_to_adjust(Call& call) { return call.refuse(name_of(call.made), EPERM); }

Reply get_times(Call& call) {
  constexpr Duration kClockTick = 10_ms;
  call.effort = Effort::poll;
  const CpuUsage own = call.kernel.cpu_usage(call.self, Extent::process);
  const CpuUsage children = call.process.children_usage;
  const tms times = {own.user / kClockTick, own.system / kClockTick, children.user / kClockTick,
                     children.system / kClockTick};
  if (!call.put(0, times)) return fail(EFAULT);
  return read_clock(call, ClockId::monotonic) / kClockTick;
}

// The real kernel fills in the figures that are not times.
Reply get_usage(Call& call) {
  call.effort = Effort::poll;
  const Return result = call.perform();
  if (!result) return result;
  const int who = call.argument<int>(0);
  const CpuUsage usage =
      who == RUSAGE_CHILDREN
          ? call.process.children_usage
          : call.kernel.cpu_usage(call.self, who == RUSAGE_SELF ? Extent::process : Extent::thread);
  call.put(1, Layout<CpuUsage>::encode(usage));
  return result;
}

}  // namespace

Services clock_services() {
  return {
      {SYS_clock_gettime, get_clock},
      {SYS_gettimeofday, get_time_of_day},
      {SYS_time, get_time},
      {SYS_times, get_times},
      {SYS_getrusage, get_usage},
      {SYS_settimeofday, set_time_of_day},
      {SYS_adjtimex, refuse_to_adjust},
      {SYS_clock_adjtime, refuse_to_adjust},
      {SYS_clock_settime,
       [](Call& c) -> Reply {
         return from_status(c.kernel.clock_settime(c.self, c.clock(0), c.in<Timespec>(1)));
       }},
      {SYS_clock_getres,
       [](Call& c) -> Reply {
         return from_status(c.kernel.clock_getres(c.self, c.clock(0), c.out<Timespec>(1)));
       }},
      {SYS_nanosleep,
       [](Call& c) -> Reply {
         c.kernel.nanosleep(c.self, c.in<Timespec>(0), c.out<Timespec>(1));
         return std::nullopt;
       }},
      {SYS_clock_nanosleep,
       [](Call& c) -> Reply {
         c.kernel.clock_nanosleep(c.self, c.clock(0), c.argument<int>(1), c.in<Timespec>(2),
                                  c.out<Timespec>(3));
         return std::nullopt;
       }},
  };
}

}  // namespace timersim::exec
