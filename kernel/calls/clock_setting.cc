// What moves the clocks: clock_settime, adjtimex and suspend.
#include <algorithm>

#include "kernel/kernel.h"
#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"
#include "kernel/timers/timerfd.h"

namespace timersim {
namespace {

// Linux leaves room for thirty years of uptime before the clock would overflow.
constexpr int64_t kFirstUnsettableSecond = 8'277'292'036;
constexpr int64_t kMostTaiOffset = 100'000;
constexpr int64_t kMostPpm = 500;

// Brings timers up to date around `move`, and then expires those that it has made due.
template <typename Move>
void move_clocks(System& system, Move move) {
  const auto for_each_posix_timer = [&](void (PosixTimer::*visit)()) {
    for (const auto& [id, group] : system.groups) {
      for (PosixTimer& timer : group->posix_timers) (timer.*visit)();
    }
  };
  for_each_posix_timer(&PosixTimer::before_clock_set);
  move();
  for_each_posix_timer(&PosixTimer::after_clock_set);
  system.timeline.expire_overdue();
}

void cancel_timerfds(System& system) {
  for (const auto& [age, file] : system.cancellable_files) file->on_clock_set();
}

Status check_clock_setting(Task& caller, ClockId clock, In<Timespec> time) {
  System& system = caller.system();
  const bool is_root = system.config.root;
  const auto is_in_range = [&] {
    return time->is_valid() && time->seconds < kFirstUnsettableSecond;
  };
  if (system.profile.clock_setting == ClockSetting::privilege_first) {
    if (!time.is_readable()) return fail(kEFAULT);
    if (!is_root) return fail(kEPERM);
    return clock == ClockId::realtime && is_in_range() ? Status() : fail(kEINVAL);
  }
  const bool is_encoded = static_cast<int>(clock) < 0;
  if (clock != ClockId::realtime && !is_encoded) return fail(kEINVAL);
  if (!time.is_readable()) return fail(kEFAULT);
  if (is_encoded) return fail(find_clock(caller, clock).clock != nullptr ? kEPERM : kEINVAL);
  if (!is_in_range()) return fail(kEINVAL);
  if (!is_root) return fail(kEPERM);
  return time->duration() >= system.timeline.monotonic().reading() ? Status() : fail(kEINVAL);
}

}  // namespace

Status Kernel::clock_settime(Tid self, ClockId clock, In<Timespec> time) {
  Task& task = system_->caller(self);
  if (const Status allowed = check_clock_setting(task, clock, time); !allowed) return allowed;
  Duration reading = time->duration();
  if (system_->profile.truncates_clock_setting) {
    const Duration resolution = resolution_of(*system_, find_clock(task, clock));
    reading = reading.rounded_down(std::max(resolution, 1_us));
  }
  Timeline& timeline = system_->timeline;
  const Duration step = reading - timeline.realtime().reading();
  move_clocks(*system_, [&] {
    timeline.step_time_of_day(step);
    trace(*system_, {.fact = Fact::clock_set, .clause = "linux.clock-step", .value = step});
    cancel_timerfds(*system_);
  });
  return {};
}

// Linux ignores an offset that is out of range, and clamps a rate.
Status Kernel::adjtimex(Tid /*self*/, In<ClockAdjustment> adjustment) {
  if (!system_->profile.adjtimex) return fail(kENOSYS);
  if (!adjustment.is_readable()) return fail(kEFAULT);
  const auto& [tai, ppm] = *adjustment;
  if ((tai || ppm) && !system_->config.root) return fail(kEPERM);
  Timeline& timeline = system_->timeline;
  if (ppm) {
    const int64_t rate = std::clamp(*ppm, -kMostPpm, kMostPpm);
    timeline.set_rate(rate);
    trace(*system_, {.fact = Fact::clock_rate_set, .clause = "clock.rate", .count = rate});
  }
  if (tai && *tai >= 0 && *tai <= kMostTaiOffset) {
    const int64_t offset = *tai;
    const Duration step = timeline.realtime().now() + 1_s * offset - timeline.tai().now();
    move_clocks(*system_, [&] {
      timeline.step_tai(step);
      trace(*system_,
            {.fact = Fact::tai_offset_set, .clause = "clock.tai", .count = offset, .value = step});
    });
  }
  return {};
}

// The time of day jumps against the monotonic clock, which to a timerfd is as if it had been set.
void Kernel::suspend(Duration length) {
  if (length <= 0_ns) return;
  move_clocks(*system_, [&] {
    trace(*system_, {.fact = Fact::suspended, .clause = "clock.suspend", .value = length});
    system_->timeline.suspend(length);
    trace(*system_, {.fact = Fact::woke, .clause = "clock.suspend", .value = length});
    if (!system_->profile.monotonic_counts_suspend) cancel_timerfds(*system_);
  });
}

}  // namespace timersim
