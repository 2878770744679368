// nanosleep, clock_nanosleep and slow_read.
#include <memory>

#include "kernel/kernel.h"
#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"

namespace timersim {
namespace {

// Sleeps are not rounded as timers are, except where everything is kept in jiffies.
TimerUnits sleep_units(const System& system) {
  const bool in_jiffies = system.profile.timer_granularity == Granularity::jiffies;
  return {system, in_jiffies ? Granularity::jiffies : Granularity::exact};
}

// A restart keeps the deadline, so time spent stopped counts as slept.
class Sleep : public BlockingCall {
 public:
  Sleep(Task& task, Clock& clock, Instant deadline, Out<Timespec> remaining)
      : BlockingCall(task), sleep_timer_(task, clock), remaining_(remaining) {
    sleep_timer_.set_deadline(clock, deadline);
  }

  Progress attempt() override {
    if (sleep_timer_.has_expired()) return 0;
    if (sleep_timer_.is_scheduled()) return std::nullopt;
    const bool needs_tick =
        !task().system().timeline.highres() && !sleep_timer_.clock().counts_cpu_time();
    if (sleep_timer_.time_left() <= 0_ns && !needs_tick) return 0;
    sleep_timer_.start();
    return std::nullopt;
  }

  Progress interrupt() override {
    sleep_timer_.cancel();
    if (remaining_.is_null()) return std::nullopt;
    const Duration left = sleep_units(task().system()).time_left(sleep_timer_);
    if (left <= 0_ns) return 0;
    if (!remaining_.write(Timespec::from(left))) return fail(kEFAULT);
    return std::nullopt;
  }

 private:
  SleepTimer sleep_timer_;
  Out<Timespec> remaining_;
};

class SlowRead : public BlockingCall {
 public:
  SlowRead(Task& task, Duration delay)
      : BlockingCall(task), data_(task, task.system().timeline.exact()) {
    data_.start(data_.clock(), data_.clock().now() + delay);
  }

  Progress attempt() override { return data_.time_left() <= 0_ns ? Progress(0) : std::nullopt; }
  bool is_restartable() const override { return true; }

 private:
  SleepTimer data_;
};

Instant deadline_of_sleep(const System& system, const Clock& clock, bool absolute, Duration time) {
  const Duration slack = clock.counts_cpu_time() ? 0_ns : system.config.slack;
  if (absolute) return clock.zero() + time + slack;
  if (system.profile.timer_granularity != Granularity::jiffies || clock.counts_cpu_time()) {
    return clock.now() + time + slack;
  }
  // Sleeps had their extra jiffy before timers did.
  const int64_t jiffies = system.jiffies.from_duration(time + slack) + (time.is_zero() ? 0 : 1);
  return sleep_units(system).present(clock) + system.timeline.tick().length() * jiffies;
}

Result<Clock*> find_sleep_clock(Task& task, ClockId id, In<Timespec> request) {
  const FoundClock found = find_clock(task, id);
  if (found.kind == ClockKind::unknown) return fail(kEINVAL);
  if (found.kind == ClockKind::read_only || found.kind == ClockKind::coarse ||
      id == ClockId::thread_cputime) {
    return fail(kEOPNOTSUPP);
  }
  if (!request.is_readable()) return fail(kEFAULT);
  // A thread that slept on its own CPU clock would never wake.
  const bool own_thread = found.is_of_a_thread && found.is_callers_own;
  if (!request->is_valid() || found.clock == nullptr || own_thread) return fail(kEINVAL);
  if (found.kind != ClockKind::wake_alarm) return found.clock;
  return check_wake_alarm(task).map([&] { return found.clock; });
}

}  // namespace

void Kernel::nanosleep(Tid self, In<Timespec> request, Out<Timespec> remaining) {
  clock_nanosleep(self, ClockId::monotonic, 0, request, remaining);
}

void Kernel::clock_nanosleep(Tid self, ClockId clock, int flags, In<Timespec> request,
                             Out<Timespec> remaining) {
  Task& task = system_->caller(self);
  const Result<Clock*> found = find_sleep_clock(task, clock, request);
  if (!found) return task.begin(Returning{fail(found.error())});

  const bool absolute = (flags & kAbsoluteTime) != 0;
  Clock& base = clock_for_wait(task, **found, absolute);
  const Instant deadline = deadline_of_sleep(*system_, base, absolute, request->duration());
  task.block_in(std::make_unique<Sleep>(task, base, deadline, absolute ? nullptr : remaining));
}

void Kernel::slow_read(Tid self, Duration delay) {
  Task& task = system_->caller(self);
  task.block_in(std::make_unique<SlowRead>(task, delay));
}

}  // namespace timersim
