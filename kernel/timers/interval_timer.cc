#include "kernel/timers/interval_timer.h"

#include <utility>

#include "kernel/signals/send.h"
#include "kernel/system.h"

namespace timersim {
namespace {

bool counts_cpu_time(Itimer id) {
  return id >= Itimer::virtual_time && id <= Itimer::second_virtual;
}

Clock& clock_of(ThreadGroup& group, Task* owner, Itimer id) {
  if (counts_cpu_time(id)) {
    using enum CpuMeasure;
    const bool in_ticks = group.system.profile.cpu_itimer_counts_ticks;
    const CpuMeasure measure = id == Itimer::profiling ? (in_ticks ? all_ticks : exact)
                                                       : (in_ticks ? user_ticks : exact_user);
    return (owner != nullptr ? owner->cpu_clocks : group.cpu_clocks).get(group, owner, measure);
  }
  Timeline& timeline = group.system.timeline;
  return group.system.profile.real_itimer_follows_clock && id != Itimer::own_alarm
             ? timeline.realtime()
             : timeline.monotonic();
}

// Linux's arithmetic on CPU deadlines wraps, so the longest timer reads back as negative.
Duration wrapping_difference(Instant a, Instant b) {
  return Duration(static_cast<int64_t>(static_cast<uint64_t>(a.since_zero().ns()) -
                                       static_cast<uint64_t>(b.since_zero().ns())));
}

}  // namespace

IntervalTimer::IntervalTimer(ThreadGroup& group, Task* owner, Itimer id)
    : Timer(clock_of(group, owner, id)),
      name_{TimerRef::Kind::interval, owner != nullptr ? number_of(owner->id) : number_of(group.id),
            static_cast<int>(id)},
      group_(group),
      owner_(owner),
      id_(id),
      own_clock_(clock()) {
  trace(Change::timer_made, signal());
}

IntervalTimer::~IntervalTimer() { trace(Change::timer_gone); }

System& IntervalTimer::system() const { return group_.system; }

Clock* IntervalTimer::callout_clock() const {
  const bool is_callout = system().profile.clock_step != ClockStep::moves_timers &&
                          clock().base() == TimeBase::time_of_day;
  return is_callout ? &system().timeline.monotonic() : nullptr;
}

TimerUnits IntervalTimer::units() const {
  const Profile& profile = system().profile;
  return {system(),
          counts_cpu_time(id_) ? profile.cpu_itimer_granularity : profile.real_itimer_granularity};
}

Clock& IntervalTimer::absolute_clock() const {
  return counts_cpu_time(id_) ? own_clock_ : system().timeline.realtime();
}

Setting IntervalTimer::get() const {
  if (!is_scheduled()) return {0_ns, interval_};
  const Duration left = units().time_left(*this);
  if (counts_cpu_time(id_)) {
    if (left <= 0_ns) return {system().timeline.tick().length(), interval_};
    return {left == Duration::max() ? wrapping_difference(deadline(), clock().now()) : left,
            interval_};
  }
  if (left > 0_ns) return {left, interval_};
  const Duration least = std::max(units().resolution(), 1_us);
  return {system().profile.overdue_itimer_reads_zero ? 0_ns : least, interval_};
}

Setting IntervalTimer::set(Setting setting) {
  if (setting.value.is_zero()) return replace(own_clock_, std::nullopt, setting.interval);
  Instant deadline = units().deadline_after(own_clock_, setting.value);
  if (counts_cpu_time(id_) && system().profile.cpu_itimer_adds_tick) {
    deadline = deadline + system().timeline.tick().length();
  }
  return replace(own_clock_, deadline, setting.interval);
}

Setting IntervalTimer::set_absolute(Duration reading, Duration interval) {
  if (reading.is_zero()) return set({reading, interval});
  const Setting old =
      replace(absolute_clock(), units().deadline_at(absolute_clock(), reading), interval);
  system().timeline.expire_overdue();
  return old;
}

Setting IntervalTimer::replace(Clock& clock, std::optional<Instant> deadline, Duration interval) {
  const Setting old = get();
  const bool was_on = is_scheduled() || std::exchange(resting_, false);
  if (deadline) {
    interval_ = interval;
    set_deadline(clock, *deadline);
    start_or_call_out();
    trace(Fact::armed, "itimer.set");
  } else {
    interval_ = keeps_idle_interval(system().profile.itimer_idle_interval, clock) ? interval : 0_ns;
    cancel();
    if (was_on) trace(Fact::disarmed, "itimer.disarm");
  }
  return old;
}

Destination IntervalTimer::destination() const {
  using enum Destination::Scope;
  if (owner_ != nullptr) return {*owner_, id_ == Itimer::real ? process : thread};
  return counts_cpu_time(id_) ? to_running_thread(group_) : Destination{*group_.leader, process};
}

void IntervalTimer::expire() {
  if (waits_again()) return;
  trace(Fact::expired, clause());
  const Profile& profile = system().profile;
  const SignalCode code =
      profile.itimer_signal_code == ItimerCode::kernel ? SignalCode::kernel : SignalCode::no_info;
  send_kernel_signal(destination(), {.signal = signal(), .code = code}, this);
  if (interval_.is_zero()) return;

  if (counts_cpu_time(id_)) {
    // One interval only, so that a timer with less than a tick falls ever further behind.
    start(clock(), (profile.cpu_itimer_keeps_phase ? deadline() : clock().now()) + interval_);
    trace(Fact::reloaded, "itimer.reload");
  } else {
    resting_ = true;
    if (id_ != Itimer::real || !profile.real_itimer_rests) rearm();
  }
}

void IntervalTimer::rearm() {
  if (!std::exchange(resting_, false)) return;
  // A callout can run out before its deadline, and that period is then over all the same.
  const Instant due = callout_clock() != nullptr ? deadline() : clock().now();
  trace_skipped(Fact::lost, "itimer.lost", forward(interval_, std::max(clock().now(), due)) - 1);
  start_or_call_out();
  trace(Fact::reloaded, system().profile.real_itimer_rests ? Clause("linux.itimer-rests")
                                                           : Clause("itimer.reload"));
}

TimerState IntervalTimer::state() const {
  using enum TimerState::Phase;
  return Timer::state(is_scheduled() ? armed : resting_ ? resting : disarmed, signal());
}

Signal IntervalTimer::signal() const {
  const SignalTable& signals = group_.signals;
  if (id_ == Itimer::profiling) return signals.profiling_alarm;
  // A profile file can give AIX's timers to a system that lacks AIX's signal.
  if (id_ == Itimer::thread_real && signals.thread_alarm != 0) return signals.thread_alarm;
  return counts_cpu_time(id_) ? signals.virtual_alarm : signals.alarm;
}

Clause IntervalTimer::clause() const {
  if (id_ == Itimer::real) return "itimer.real";
  if (id_ == Itimer::profiling) return "itimer.prof";
  if (id_ == Itimer::thread_real) return "aix.real-thread";
  if (id_ == Itimer::own_alarm) return "aix.alarm";
  return counts_cpu_time(id_) ? Clause("itimer.virtual") : Clause("aix.value");
}

IntervalTimer& IntervalTimers::of(Task& caller, Itimer id) {
  const ItimerOwner rule = caller.system().profile.itimer_owner;
  const bool is_threads = id == Itimer::thread_real || rule == ItimerOwner::thread ||
                          (rule == ItimerOwner::thread_for_cpu_time && counts_cpu_time(id));
  IntervalTimers& owner = is_threads ? caller.interval_timers : caller.group().interval_timers;
  return owner.timers_.try_emplace(id, caller.group(), is_threads ? &caller : nullptr, id)
      .first->second;
}

void IntervalTimers::rearm() {
  if (const auto real = timers_.find(Itimer::real); real != timers_.end()) real->second.rearm();
}

void IntervalTimers::describe(std::vector<TimerState>& states) const {
  for (const auto& [id, timer] : timers_) states.push_back(timer.state());
}

}  // namespace timersim
