#include "tools/machines/host/real_clocks.h"

#include <sys/syscall.h>

#include "tools/machines/host/agent.h"
#include "tools/machines/host/system_call.h"

namespace timersim {

ClockStart start_of(clockid_t clock) {
  const SharedMemory& run = shared_memory();
  switch (clock) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_ALARM: return {run.realtime_at_start, kRealtimeAtStart};
    case CLOCK_REALTIME_COARSE: return {run.realtime_at_start - run.coarse_lag, kRealtimeAtStart};
    case CLOCK_MONOTONIC: return {run.monotonic_at_start, kUptimeAtStart};
    case CLOCK_MONOTONIC_COARSE: return {run.monotonic_at_start - run.coarse_lag, kUptimeAtStart};
    case CLOCK_TAI: {
      const Duration leap = read_clock(CLOCK_TAI) - read_clock(CLOCK_REALTIME) + 500_ms;
      return {run.realtime_at_start + leap.rounded_down(1_s), kRealtimeAtStart};
    }
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_BOOTTIME:
    case CLOCK_BOOTTIME_ALARM: {
      const Duration ahead = read_clock(clock) - read_clock(CLOCK_MONOTONIC);
      return {run.monotonic_at_start + ahead, kUptimeAtStart};
    }
    default: return {};
  }
}

Result<int64_t> real::clock_gettime(ClockId clock, OutputPointer<Timespec> time, Duration& start) {
  const auto [here, in_model] = start_of(static_cast<clockid_t>(clock));
  const Result<int64_t> result = system_call(SYS_clock_gettime, clock, time);
  if (auto& reading = *time.target) reading = Timespec::from(reading->duration() - here + in_model);
  start = in_model;
  return result;
}

}  // namespace timersim
