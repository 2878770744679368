#include "tools/machines/host/real_clocks.h"

#include <pthread.h>
#include <sys/syscall.h>
#include <sys/timex.h>

#include <tuple>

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
    case CLOCK_TAI: return {run.tai_at_start, kRealtimeAtStart};
    case CLOCK_MONOTONIC_RAW: return {run.raw_at_start, kUptimeAtStart};
    case CLOCK_BOOTTIME:
    case CLOCK_BOOTTIME_ALARM: {
      const Duration ahead = read_clock(clock) - read_clock(CLOCK_MONOTONIC);
      return {run.monotonic_at_start + ahead, kUptimeAtStart};
    }
    default: return {};
  }
}

void reset_clock_adjustments() {
  std::ignore = real::adjtimex(ClockAdjustment{.tai = 0, .ppm = 0});
}

Result<int64_t> real::clock_gettime(ClockId clock, OutputPointer<Timespec> time, Duration& start) {
  const auto [here, in_model] = start_of(static_cast<clockid_t>(clock));
  const Result<int64_t> result = system_call(SYS_clock_gettime, clock, time);
  if (auto& reading = *time.target) reading = Timespec::from(reading->duration() - here + in_model);
  start = in_model;
  return result;
}

// The real result is the state of the clock's synchronisation, which the model does not have.
Result<int64_t> real::adjtimex(const In<ClockAdjustment>& adjustment) {
  if (!adjustment.is_readable()) return system_call(SYS_adjtimex, kBadAddress);
  constexpr int64_t kStepsPerPpm = 1 << 16;
  const auto& [tai, ppm] = *adjustment;
  timex request{};
  request.modes = (tai ? ADJ_TAI : 0) | (ppm ? ADJ_FREQUENCY : 0);
  request.constant = tai.value_or(0);
  request.freq = ppm.value_or(0) * kStepsPerPpm;
  return system_call(SYS_adjtimex, &request).map([](int64_t /*state*/) { return int64_t{0}; });
}

Result<int64_t> real::pthread_cond_timedwait(ClockId clock, Timespec deadline) {
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
  int error = pthread_condattr_setclock(&attributes, static_cast<clockid_t>(clock));
  pthread_cond_t condition;
  pthread_cond_init(&condition, &attributes);
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&mutex);
  const timespec until = CForm<Timespec>::to_c(deadline);
  // POSIX allows a wake-up without cause, after which a program waits again.
  while (error == 0) error = ::pthread_cond_timedwait(&condition, &mutex, &until);
  pthread_mutex_unlock(&mutex);
  return fail(error);
}

}  // namespace timersim
