// nanosleep, clock_nanosleep, pthread_cond_timedwait and slow_read.
#include <memory>

#include "kernel/kernel.h"
#include "kernel/system.h"
#include "kernel/tasks/timed_wait.h"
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
  Sleep(Task& task, Clock& clock, Instant deadline, Duration slack, Out<Timespec> remaining)
      : BlockingCall(task), sleep_timer_(task, clock), remaining_(remaining) {
    sleep_timer_.set_deadline_with_slack(deadline, slack);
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
  bool restarts_after(const SignalAction& action) const override {
    return action.has(SignalAction::kRestart);
  }

 private:
  SleepTimer data_;
};

Instant deadline_of_sleep(const System& system, const Clock& clock, bool absolute, Duration time) {
  if (absolute) return clock.zero() + time;
  if (system.profile.timer_granularity != Granularity::jiffies || clock.counts_cpu_time()) {
    return clock.now() + time;
  }
  // Sleeps had their extra jiffy before timers did.
  const int64_t jiffies = system.jiffies.from_duration(time) + (time.is_zero() ? 0 : 1);
  return sleep_units(system).present(clock) + system.timeline.tick().length() * jiffies;
}

// The checks that come before the request is looked at.
Status check_sleep_clock(Task& task, ClockId id, const FoundClock& found) {
  if (found.kind == ClockKind::unknown) return fail(kEINVAL);
  if (found.kind == ClockKind::raw || found.kind == ClockKind::coarse) {
    return refuse_clock(task, id, "clock.read-only", kEOPNOTSUPP);
  }
  const CpuClockSleep rule = task.system().profile.cpu_clock_sleep;
  if (id == ClockId::thread_cputime) {
    return refuse_clock(task, id, "clock.own-cpu-sleep",
                        rule == CpuClockSleep::thread_clock_unsupported ? kEOPNOTSUPP : kEINVAL);
  }
  if (found.kind == ClockKind::cpu && rule == CpuClockSleep::unsupported) return fail(kENOTSUP);
  return {};
}

// Null if there is nothing to wait for.
Result<Clock*> find_sleep_clock(Task& task, ClockId id, In<Timespec> request) {
  const FoundClock found = find_clock(task, id);
  if (const Status usable = check_sleep_clock(task, id, found); !usable)
    return fail(usable.error());
  if (!request.is_readable()) return fail(kEFAULT);
  const bool is_negative = request->seconds < 0 && Timespec{0, request->fraction}.is_valid();
  if (is_negative && task.system().profile.negative_sleep_returns) return nullptr;
  if (!request->is_valid() || found.clock == nullptr) return fail(kEINVAL);
  if (found.is_of_a_thread && found.is_callers_own)
    return refuse_clock(task, id, "clock.own-cpu-sleep", kEINVAL);
  if (found.kind != ClockKind::wake_alarm) return found.clock;
  return check_wake_alarm(task, id).map([&] { return found.clock; });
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
  if (*found == nullptr) return task.begin(Returning{});

  const bool absolute = (flags & kAbsoluteTime) != 0;
  Clock& base = clock_for_wait(*system_, **found, absolute);
  const Instant deadline = deadline_of_sleep(*system_, base, absolute, request->duration());
  if (absolute && deadline <= base.now() && !system_->profile.past_sleep_waits_for_tick) {
    return task.begin(Returning{});
  }
  const bool is_exact =
      base.counts_cpu_time() || find_clock(task, clock).kind == ClockKind::wake_alarm;
  task.block_in(std::make_unique<Sleep>(task, base, deadline, is_exact ? 0_ns : task.timer_slack,
                                        absolute ? nullptr : remaining));
}

// The C library waits on a futex, and again after each handler.
void Kernel::cond_timedwait(Tid self, ClockId clock, In<Timespec> deadline) {
  Task& task = system_->caller(self);
  if (!deadline.is_readable()) return task.begin(Returning{fail(kEFAULT)});
  if ((clock != ClockId::realtime && clock != ClockId::monotonic) ||
      !Timespec{0, deadline->fraction}.is_valid()) {
    return task.begin(Returning{fail(kEINVAL)});
  }
  const ForeignWait terms{.is_over = [] { return false; },
                          .restart = ForeignWait::Restart::always,
                          .timeout = deadline->duration(),
                          .absolute_on = clock};
  task.block_in(std::make_unique<TimedWait>(task, terms, *find_clock(task, clock).clock,
                                            Clause("wait.condition")));
}

void Kernel::slow_read(Tid self, Duration delay) {
  Task& task = system_->caller(self);
  task.block_in(std::make_unique<SlowRead>(task, delay));
}

}  // namespace timersim
