#include "tools/machines/host/real_arguments.h"

#include "tools/machines/host/agent.h"

namespace timersim {
namespace {

timespec timespec_of(const TimeArgument& time, clockid_t clock) {
  if (time.from == TimeArgument::From::zero) return {time.seconds, time.fraction};
  const Duration from =
      time.from == TimeArgument::From::now ? read_clock(clock) : starts_of(clock).first;
  const Timespec sum = Timespec::from(from + Timespec{time.seconds, time.fraction}.duration());
  return {sum.seconds, sum.fraction};
}

}  // namespace

std::pair<Duration, Duration> starts_of(clockid_t clock) {
  const Board& its = board();
  switch (clock) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_ALARM: return {its.realtime_at_start, kRealtimeAtStart};
    case CLOCK_REALTIME_COARSE: return {its.realtime_at_start - its.coarse_lag, kRealtimeAtStart};
    case CLOCK_MONOTONIC: return {its.monotonic_at_start, kUptimeAtStart};
    case CLOCK_MONOTONIC_COARSE: return {its.monotonic_at_start - its.coarse_lag, kUptimeAtStart};
    case CLOCK_TAI: {
      const Duration leap = read_clock(CLOCK_TAI) - read_clock(CLOCK_REALTIME) + 500_ms;
      return {its.realtime_at_start + leap.rounded_down(1_s), kRealtimeAtStart};
    }
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_BOOTTIME:
    case CLOCK_BOOTTIME_ALARM: {
      const Duration ahead = read_clock(clock) - read_clock(CLOCK_MONOTONIC);
      return {its.monotonic_at_start + ahead, kUptimeAtStart};
    }
    default: return {};
  }
}

int64_t RealArguments::resolve(const Operand& operand) {
  return operand.name ? board().names.at(static_cast<size_t>(*operand.name)).load()
                      : operand.number;
}

clockid_t RealArguments::clock(size_t index) const {
  const auto* const cpu = argument<CpuClockArgument>(index);
  if (cpu == nullptr) return static_cast<clockid_t>(number(index));
  const auto owner = static_cast<int>(resolve(cpu->owner));
  return static_cast<clockid_t>(cpu->of_thread ? cpu_clock_of(Tid{owner})
                                               : cpu_clock_of(Pid{owner}));
}

void* RealArguments::input(size_t index, void* good) const {
  if (index >= order_.argument_count) return nullptr;
  const auto* const pointer = argument<Pointer>(index);
  return address(pointer != nullptr ? *pointer : Pointer::good, good);
}

void* RealArguments::set(size_t index) {
  if (const auto* signals = argument<SignalSet>(index)) {
    set_ = static_cast<uint64_t>(signals->bits());
  }
  return input(index, &set_);
}

void* RealArguments::time(size_t index, clockid_t clock) {
  if (const auto* given = argument<TimeArgument>(index))
    times_.it_value = timespec_of(*given, clock);
  return input(index, &times_.it_value);
}

void* RealArguments::setting(size_t index, clockid_t clock) {
  if (const auto* given = argument<SettingArgument>(index)) {
    times_ = {timespec_of(given->interval, clock), timespec_of(given->value, clock)};
  }
  return input(index, &times_);
}

}  // namespace timersim
