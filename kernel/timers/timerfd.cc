#include "kernel/timers/timerfd.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"

namespace timersim {

Timerfd::Timerfd(System& system, Clock& clock, TimerRef name, bool blocking)
    : Timer(clock),
      system_(system),
      name_(name),
      own_clock_(clock),
      age_(system.timeline.armings()++),
      blocking_(blocking) {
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

Result<Setting> Timerfd::set(Task& caller, int flags, Setting setting) {
  const bool absolute = (flags & kAbsoluteTime) != 0;
  if (absolute && (flags & kCancelOnSet) != 0 && &own_clock_ == &system().timeline.realtime()) {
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
  Clock& base = clock_for_wait(caller, own_clock_, absolute);
  start(base, (absolute ? base.zero() : base.now()) + setting.value);
  trace(Fact::armed, "linux.timerfd");
  system().timeline.expire_overdue();
  if (take_cancellation()) return fail(kECANCELED);
  return old;
}

Result<int64_t> Timerfd::read() {
  if (take_cancellation()) {
    // An expiry that was unread is lost with it, and a periodic timer is not restarted.
    expiries_ = 0;
    if (std::exchange(resting_, false)) trace(Change::timer_halted);
    return fail(kECANCELED);
  }
  rearm();
  return std::exchange(expiries_, 0);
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

TimerState Timerfd::state() const {
  using enum TimerState::Phase;
  return Timer::state(is_scheduled() ? armed : resting_ ? resting : disarmed, 0);
}

Result<std::shared_ptr<Timerfd>> FileTable::find(Descriptor file) const {
  const auto found = entries_.find(file);
  if (found == entries_.end()) return fail(kEBADF);
  return found->second.timer;
}

Status FileTable::close(Descriptor file) {
  if (entries_.erase(file) == 0) return fail(kEBADF);
  numbers_.give_back(static_cast<int>(file));
  return {};
}

void FileTable::close_for_exec() {
  for (auto next = entries_.begin(); next != entries_.end();) {
    const auto& [file, entry] = *next++;
    if (entry.close_on_exec) std::ignore = close(file);
  }
}

void FileTable::describe(std::vector<TimerState>& states) const {
  for (const auto& [file, entry] : entries_) {
    if (entry.timer) states.push_back(entry.timer->state());
  }
}

}  // namespace timersim
