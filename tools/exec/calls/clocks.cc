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

// Like a reading through the vDSO, it is never earlier than one that any thread has made.
Duration read_clock(Call& call, ClockId clock) {
  return call.kernel.readings(call.self, clock).now + call.world.clock_desk.lead();
}

// The CPU time of a process outside the run is real.
Reply get_clock(Call& call) {
  call.effort = Effort::clock_reading;
  if (call.is_outside_clock(0)) return call.perform();
  using enum ClockId;
  const ClockId clock = call.clock(0);
  const bool is_fine = clock == realtime || clock == monotonic || clock == monotonic_raw ||
                       clock == boottime || clock == tai;
  const Duration lead = is_fine ? call.world.clock_desk.lead() : 0_ns;
  const auto ahead = [lead](Timespec time) { return Timespec::from(time.duration() + lead); };
  return from_status(call.kernel.clock_gettime(call.self, clock, call.out<Timespec>(1, ahead)));
}

Reply get_resolution(Call& call) {
  if (call.is_outside_clock(0)) return call.perform();
  return from_status(call.kernel.clock_getres(call.self, call.clock(0), call.out<Timespec>(1)));
}

Reply sleep_on_clock(Call& call) {
  if (call.is_outside_clock(0)) {
    return call.refuse("sleeping on the CPU clock of a process outside the run", EINVAL);
  }
  call.kernel.clock_nanosleep(call.self, call.clock(0), call.argument<int>(1), call.in<Timespec>(2),
                              call.out<Timespec>(3));
  return std::nullopt;
}

Reply get_system_info(Call& call) {
  call.effort = Effort::poll;
  const Return result = call.perform();
  // The uptime is the struct's first field.
  if (result) call.put(0, read_clock(call, ClockId::boottime).rounded_up(1_s) / 1_s);
  return result;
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

Reply get_times(Call& call) {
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
      {SYS_sysinfo, get_system_info},
      {SYS_clock_settime,
       [](Call& c) -> Reply {
         return from_status(c.kernel.clock_settime(c.self, c.clock(0), c.in<Timespec>(1)));
       }},
      {SYS_clock_getres, get_resolution},
      {SYS_nanosleep,
       [](Call& c) -> Reply {
         c.kernel.nanosleep(c.self, c.in<Timespec>(0), c.out<Timespec>(1));
         return std::nullopt;
       }},
      {SYS_clock_nanosleep, sleep_on_clock},
      {SYS_sched_yield,
       [](Call& c) -> Reply {
         c.effort = Effort::poll;
         return 0;
       }},
  };
}

}  // namespace timersim::exec
