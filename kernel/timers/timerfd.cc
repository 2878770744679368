#include "kernel/timers/timerfd.h"

#include <algorithm>
#include <utility>

#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"

namespace timersim {

Timerfd::Timerfd(System& system, Clock& clock, TimerRef name, int flags)
    : Timer(clock),
      File(flags),
      system_(system),
      name_(name),
      own_clock_(clock),
      age_(system.timeline.armings()++) {
  trace(Change::timer_made);
}

Timerfd::~Timerfd() {
  system().cancellable_files.erase(age_);
  trace(Change::timer_gone);
}

Setting Timerfd::get() {
  rearm();
  return {std::max(time_left(), 0_ns), interval_};
}

Result<Setting> Timerfd::set(int flags, Setting setting) {
  const bool absolute = (flags & kAbsoluteTime) != 0;
  if (absolute && (flags & kCancelOnSet) != 0 && own_clock_.base() == TimeBase::time_of_day) {
    system().cancellable_files.emplace(age_, this);
  } else {
    system().cancellable_files.erase(age_);
  }

  const Setting old = get();
  expiries_ = 0;
  interval_ = setting.interval;
  if (setting.value.is_zero()) {
    set_deadline(own_clock_, own_clock_.zero());
    trace(Fact::disarmed, "linux.timerfd");
    return old;
  }
  Clock& base = clock_for_wait(system(), own_clock_, absolute);
  start(base, (absolute ? base.zero() : base.now()) + setting.value);
  trace(Fact::armed, "linux.timerfd");
  system().timeline.expire_overdue();
  if (take_cancellation()) return fail(kECANCELED);
  return old;
}

Progress Timerfd::read(Task& reader, const ReadBuffer& buffer) {
  if (!is_readable(reader)) return std::nullopt;
  if (take_cancellation()) {
    // An expiry that was unread is lost with it, and a periodic timer is not restarted.
    expiries_ = 0;
    if (std::exchange(resting_, false)) trace(Change::timer_halted);
    return fail(kECANCELED);
  }
  rearm();
  if (expiries_ == 0) return is_blocking() ? Progress(0) : fail(kEAGAIN);
  return buffer.expiries.write(std::exchange(expiries_, 0)).map([] {
    return int64_t{sizeof(int64_t)};
  });
}

void Timerfd::on_clock_set() {
  cancelled_ = true;
  ++expiries_;
  readers_.wake_all();
}

void Timerfd::expire() {
  trace(Fact::expired, "linux.timerfd");
  resting_ = !interval_.is_zero();
  ++expiries_;
  readers_.wake_all();
}

// If the clock has been set back, no period has passed, and even the one expiry is taken back.
void Timerfd::rearm() {
  if (!std::exchange(resting_, false)) return;
  const int64_t skipped = forward(interval_) - 1;
  trace_skipped(Fact::overrun, "linux.timerfd", skipped);
  expiries_ += skipped;
  start();
  trace(Fact::reloaded, "linux.timerfd");
}

bool Timerfd::take_cancellation() {
  return system().cancellable_files.contains(age_) && std::exchange(cancelled_, false);
}

void Timerfd::describe(std::vector<TimerState>& states) const {
  using enum TimerState::Phase;
  states.push_back(state(is_scheduled() ? armed : resting_ ? resting : disarmed, 0));
}

}  // namespace timersim
