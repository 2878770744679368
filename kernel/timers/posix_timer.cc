#include "kernel/timers/posix_timer.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"
#include "sim/prefetch.h"

namespace timersim {
namespace {

// The least time that a user without privilege gets from HighresException::monotonic_timers.
constexpr Duration kHighresFloor = 200_us;

IdPool& id_pool(ThreadGroup& group) {
  const bool shared = group.system.profile.timer_ids == TimerIds::lowest_free_in_system;
  return shared ? group.system.timer_ids : group.timer_ids;
}

}  // namespace

PosixTimer::PosixTimer(ThreadGroup& group, TimerId id, Clock& clock, const SignalEvent& event)
    : Timer(clock),
      QueuedSignal({.signal = event.signal,
                    .code = SignalCode::timer,
                    .timer = static_cast<int>(id),
                    .value = event.value},
                   group.system.signal_slots_in_use),
      group_(group),
      leader_(*group.leader),
      notify_(event.notify),
      thread_(event.thread),
      own_clock_(clock) {
  set_deadline(clock, clock.zero());
  trace(Change::timer_made, is_silent() ? 0 : info.signal);
}

TimerRef PosixTimer::name() const {
  return {TimerRef::Kind::posix, number_of(group_.id), info.timer};
}

System& PosixTimer::system() const { return group_.system; }

void PosixTimer::prepare() const {
  static_assert(sizeof(PosixTimer) - sizeof(Hook) - sizeof(Clock*) <= kPreparedBytes);
  prefetch(&group_.id, &group_.running + 1);
  prefetch(&leader_.id, &leader_.sched.idle_since + 1);
}

Setting PosixTimer::get() {
  if (clock().is_gone()) return {};
  const Profile& profile = system().profile;
  const bool on_cpu = clock().counts_cpu_time();
  if (phase_ == Phase::disarmed) {
    const bool shows_old_deadline =
        has_own_highres_timers(system(), own_clock_) ||
        (is_silent() && !on_cpu && profile.silent_timer_outlives_disarming);
    if (shows_old_deadline && !interval_.is_zero()) forward(interval_);
    return {shows_old_deadline ? std::max(units().time_left(*this), 0_ns) : 0_ns, interval_};
  }
  if (phase_ == Phase::resting && (!on_cpu || profile.cpu_timer_reads_ahead)) {
    accrue_periods(clock().now());
  }
  const Duration left = units().time_left(*this);
  if (left > 0_ns) return {left, interval_};
  // Zero would mean disarmed, which a timer whose expiry has yet to be noticed is not.
  const bool unnoticed = !is_silent() || is_scheduled();
  return {unnoticed && !profile.overdue_timer_reads_zero ? 1_ns : 0_ns, interval_};
}

// Where a CPU timer does not read ahead, it does here, even if no tick has noticed it yet.
Setting PosixTimer::get_before_set() {
  const bool repeats = phase_ != Phase::disarmed && !interval_.is_zero();
  if (repeats && clock().counts_cpu_time() && !system().profile.cpu_timer_reads_ahead) {
    forward(interval_);
  }
  return get();
}

Status PosixTimer::set(Setting setting, bool absolute) {
  const Profile& profile = system().profile;
  reset_overruns();
  outdate_signal(profile.signal_after_set, "timer.rearm-pending");
  cancel();
  phase_ = Phase::disarmed;
  if (setting.value.is_zero()) {
    disarm(setting.interval);
    return {};
  }

  const Duration floor =
      has_own_highres_timers(system(), own_clock_) && !system().config.root ? kHighresFloor : 0_ns;
  interval_ = setting.interval.is_zero() ? 0_ns : units().stored(std::max(setting.interval, floor));
  // A callout keeps a time of day even for a relative setting.
  const bool keeps_own_clock = absolute || profile.clock_step != ClockStep::moves_timers;
  Clock& base = clock_for_wait(system(), own_clock_, keeps_own_clock);
  const Instant due =
      absolute ? units().deadline_at(base, setting.value)
               : units().deadline_after(base, units().stored(std::max(setting.value, floor)));
  if (!units().can_reach(base, due)) {
    trace(Change::timer_halted);
    return fail(kEINVAL);
  }
  set_deadline(base, due);
  trace(Fact::armed, !absolute          ? Clause("timer.relative")
                     : due > base.now() ? Clause("timer.absolute")
                                        : Clause("timer.past"));
  arm();
  return {};
}

void PosixTimer::arm() {
  phase_ = Phase::armed;
  const bool on_cpu = clock().counts_cpu_time();
  if (is_silent() && (!on_cpu || system().profile.cpu_timer_reads_ahead)) {
    // Nothing needs to happen at its expiries, so they are worked out when it is read.
    if (!interval_.is_zero()) phase_ = Phase::resting;
  } else if (on_cpu && time_left() <= 0_ns) {
    expire();
  } else {
    start_or_call_out();
    system().timeline.expire_overdue();
  }
}

void PosixTimer::disarm(Duration interval) {
  if (!has_own_highres_timers(system(), own_clock_)) {
    const bool keeps = keeps_idle_interval(system().profile.timer_idle_interval, own_clock_);
    interval_ = keeps ? units().stored(interval) : 0_ns;
  }
  trace(Fact::disarmed, "timer.disarm");
}

void PosixTimer::reset_overruns() {
  const OverrunOnSet rule = system().profile.overrun_on_set;
  if (rule == OverrunOnSet::untouched) {
    if (phase_ == Phase::resting && is_pending()) {
      accrue_periods(clock().now());
      carried_over_ += accrued_ - 1;
    }
  } else {
    last_overrun_ = 0;
  }
  if (rule != OverrunOnSet::banked_survives || clock().counts_cpu_time()) accrued_ = 0;
}

void PosixTimer::remove(Clause why) {
  cancel();
  phase_ = Phase::disarmed;
  deleted_ = true;
  trace(Fact::deleted, why);
  if (queue() == &group_.ignored_timers) group_.ignored_timers.remove(*this);
  outdate_signal(system().profile.signal_after_delete, "linux.stale-signal");
}

void PosixTimer::outdate_signal(StaleSignal rule, Clause why) {
  signal_is_current_ = false;
  if (!is_pending()) return;
  trace(Fact::outdated, why, info.signal);
  if (rule != StaleSignal::withdrawn && rule != StaleSignal::loses_details) return;
  PendingSignals& pending = *queue();
  const QueuedSignalPtr entry = pending.remove(*this);
  const std::optional<Destination> from = destination();
  if (from) trace_dequeued(*from, info.signal, this);
  if (rule == StaleSignal::withdrawn || pending.signals().contains(info.signal)) {
    return trace(Fact::dropped, why, info.signal);
  }
  pending.add_without_details(info.signal);
  if (from) trace_left_pending(*from, info.signal);
}

[[gnu::flatten]] void PosixTimer::expire() {
  if (waits_again()) return;
  trace(Fact::expired, "timer.never-early");
  signal_is_periodic_ = !interval_.is_zero() && !is_silent();
  phase_ = signal_is_periodic_ ? Phase::resting : Phase::disarmed;
  if (is_silent()) return;
  // A callout can run out before its deadline, and that period is then over all the same.
  if (system().has_callouts && signal_is_periodic_ && time_left() > 0_ns)
    accrue_periods(deadline());

  if (const std::optional<Destination> to = destination()) {
    send(*to);
  } else if (system().profile.missing_thread == MissingThread::found_at_expiry) {
    phase_ = Phase::disarmed;
    disarm(0_ns);
  }
}

void PosixTimer::send(Destination to) {
  const Profile& profile = system().profile;
  signal_is_current_ = true;
  if (!prepare_signal(to, info.signal, this)) {
    expire_ignored();
  } else if (is_pending()) {
    // It was set again, and has expired again, while its old signal waited.
    if (profile.signal_after_set == StaleSignal::delivered) ++carried_over_;
    trace(Fact::merged, "timer.one-signal", info.signal);
  } else if (profile.queueing == Queueing::by_code && to.queue().signals().contains(info.signal) &&
             !queues_repeats(group_, info)) {
    trace(Fact::merged, "signal.merge", info.signal);
    expire_ignored();
  } else {
    QueuedSignalPtr entry = queue() != nullptr ? queue()->remove(*this) : this;
    carried_over_ = 0;
    enqueue_signal(to, std::move(entry), this);
  }
}

void PosixTimer::expire_ignored() {
  const IgnoredTimer rule = system().profile.ignored_timer;
  if (rule == IgnoredTimer::held_aside) {
    if (!is_pending()) hold_aside();
    return;
  }
  if (phase_ != Phase::resting) return;
  if (rule == IgnoredTimer::runs_on) {
    trace_skipped(Fact::lost, "signal.ignored", forward(interval_) - 1);
    accrued_ = 0;
  } else {
    // Skipping a tick ahead keeps a tiny interval from taking up the whole machine.
    const Duration tick = system().timeline.tick().length();
    const bool skips =
        rule == IgnoredTimer::banks_overruns && interval_ < tick && !clock().counts_cpu_time();
    accrue_periods(clock().now() + (skips ? tick : 0_ns));
  }
  reload();
}

void PosixTimer::hold_aside() {
  const bool is_held = queue() != nullptr;
  if (!signal_is_periodic_ || deleted_) {
    if (is_held) queue()->remove(*this);
  } else if (!is_held) {
    group_.ignored_timers.add(this);
    trace(Fact::held, "linux.ignored-timer", info.signal);
  }
}

void PosixTimer::before_clock_set() {
  if (!system().profile.timer_rests && phase_ == Phase::resting) accrue_periods(clock().now());
}

void PosixTimer::after_clock_set() {
  const bool must_follow = system().profile.clock_step == ClockStep::moves_timers;
  if (must_follow && is_scheduled() && callout_clock() != nullptr) start_or_call_out();
}

void PosixTimer::release() {
  if (const std::optional<Destination> to = destination()) enqueue_signal(*to, this, this);
}

// Where ignored timers bank overruns, nothing restarts this one: it stalls until it is set.
void PosixTimer::on_flushed() {
  const IgnoredTimer rule = system().profile.ignored_timer;
  if (rule == IgnoredTimer::held_aside) hold_aside();
  if (rule == IgnoredTimer::runs_on && signal_is_current_) expire_ignored();
}

[[gnu::flatten]] bool PosixTimer::on_dequeued(SignalInfo& copy) {
  const Profile& profile = system().profile;
  int64_t overrun = 0;
  if (!signal_is_current_) {
    const StaleSignal rule = deleted_ ? profile.signal_after_delete : profile.signal_after_set;
    if (rule == StaleSignal::dropped_when_taken) {
      trace(Fact::dropped, "linux.stale-signal", info.signal);
      return false;
    }
  } else if (phase_ == Phase::resting) {
    accrue_periods(clock().now());
    overrun = std::exchange(accrued_, 0) - 1;
    last_overrun_ = capped(overrun);
    reload();
  }
  if (overrun + carried_over_ != 0) copy.overrun = capped(overrun + carried_over_);
  if (profile.overrun_on_set == OverrunOnSet::untouched) last_overrun_ = copy.overrun;
  return true;
}

void PosixTimer::accrue_periods(Instant up_to) {
  const int64_t periods = forward(interval_, up_to);
  // The first of them is the expiry that sent the signal.
  if (!is_silent())
    trace_skipped(Fact::overrun, "timer.overrun", periods - (accrued_ == 0 ? 1 : 0));
  accrued_ = (Duration(accrued_) + Duration(periods)).ns();
}

void PosixTimer::reload() {
  phase_ = Phase::armed;
  start_or_call_out();
  trace(Fact::reloaded, "timer.periodic");
}

int PosixTimer::capped(int64_t overrun) const {
  if (overrun == 0) return 0;
  const Profile& profile = system().profile;
  // Only a count that is worked out after a rest can come to less than nothing.
  if (!profile.timer_rests) overrun = std::max<int64_t>(overrun, 0);
  if (profile.overrun_cap == OverrunCap::wraps) return static_cast<int>(overrun);
  const int64_t most = profile.overrun_max - (profile.overrun_cap == OverrunCap::one_below ? 1 : 0);
  return static_cast<int>(std::min(overrun, most));
}

bool PosixTimer::is_pending() const {
  return queue() != nullptr && queue() != &group_.ignored_timers;
}

TimerUnits PosixTimer::units() const { return {system(), system().profile.timer_granularity}; }

Clock* PosixTimer::callout_clock() const {
  const Profile& profile = system().profile;
  if (clock().counts_cpu_time()) return nullptr;
  if (profile.highres_exception == HighresException::posix_timers_wait)
    return &system().timeline.ticked_monotonic();
  const bool ignores_steps =
      profile.clock_step != ClockStep::moves_timers && clock().base() != TimeBase::elapsed;
  return ignores_steps ? &system().timeline.monotonic() : nullptr;
}

std::optional<Destination> PosixTimer::destination() const {
  const Profile& profile = system().profile;
  if (notify_ == Notify::thread_id) {
    Task* const thread = system().find_task(thread_);
    // Linux 6 goes on queueing for a first thread that has ended, where nobody takes the signal.
    if (thread != nullptr && &thread->group() == &group_ &&
        (!thread->ended || profile.missing_thread == MissingThread::silences_timer)) {
      return Destination{*thread, Destination::Scope::thread};
    }
    if (profile.missing_thread != MissingThread::process_is_signalled) return std::nullopt;
  }
  // With PREEMPT_RT a kernel thread expires the timer, so that is the thread that is running.
  const bool finds_it_running = !profile.preempt_rt || clock().counts_cpu_time();
  if (profile.timer_prefers_running_thread && finds_it_running) return to_running_thread(group_);
  return Destination{*group_.leader, Destination::Scope::process};
}

PosixTimer* PosixTimers::find(TimerId id) {
  const auto found = timers_.find(id);
  return found == timers_.end() ? nullptr : &*found;
}

void PosixTimers::create(ThreadGroup& group, TimerId id, Clock& clock, const SignalEvent& event) {
  boost::intrusive_ptr timer(new PosixTimer(group, id, clock, event));
  timers_.insert(timers_.end(), *timer.detach());
}

void PosixTimers::remove(ThreadGroup& group, PosixTimer& timer, Clause why) {
  const boost::intrusive_ptr last_reference(&timer, /*add_ref=*/false);
  timers_.erase(timers_.iterator_to(timer));
  timer.remove(why);
  give_back_timer_id(group, timer.id());
}

TimerId take_timer_id(ThreadGroup& group) {
  while (true) {
    const TimerId id{id_pool(group).take()};
    if (group.posix_timers.find(id) == nullptr) return id;
  }
}

Result<TimerId> take_timer_id(ThreadGroup& group, TimerId wanted) {
  if (group.posix_timers.find(wanted) != nullptr) return fail(kEBUSY);
  id_pool(group).continue_after(static_cast<int>(wanted));
  return wanted;
}

void give_back_timer_id(ThreadGroup& group, TimerId id) {
  if (group.system.profile.timer_ids == TimerIds::rising) return;
  id_pool(group).give_back(static_cast<int>(id));
}

void delete_posix_timers(ThreadGroup& group, Clause why) {
  PosixTimers& timers = group.posix_timers;
  while (timers.size() > 0) timers.remove(group, *timers.begin(), why);
}

void release_held_timers(ThreadGroup& group, Signal signal) {
  std::vector<QueuedSignalPtr> held;
  while (group.ignored_timers.signals().contains(signal))
    held.push_back(group.ignored_timers.take(signal));
  // Linux keeps them on a stack.
  for (; !held.empty(); held.pop_back()) static_cast<PosixTimer&>(*held.back()).release();
}

}  // namespace timersim
