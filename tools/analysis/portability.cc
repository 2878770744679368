#include "tools/analysis/portability.h"

#include <algorithm>

#include "kernel/errors.h"

namespace timersim {
namespace {

using enum OpenPoint;

// The least that POSIX allows for TIMER_MAX and DELAYTIMER_MAX.
constexpr int kLeastLimit = 32;
// The coarsest tick, and the shortest limit on an interval timer, of the systems modelled.
constexpr int64_t kCoarsestTickMicroseconds = 10'000;
constexpr int64_t kShortestCeilingSeconds = 2'147'157;
// 32-bit systems have no more.
constexpr int64_t kMostSeconds = 2'147'483'647;

// Null if the argument is missing or of another kind.
template <typename T>
const T* argument(const Call& call, size_t index) {
  return index < call.arguments.size() ? std::get_if<T>(&call.arguments[index]) : nullptr;
}

bool is_null(const Call& call, size_t index) {
  const auto* const pointer = argument<Pointer>(call, index);
  return index >= call.arguments.size() || (pointer != nullptr && *pointer == Pointer::null);
}

bool has_bad_pointer(const Call& call) {
  return std::ranges::count(call.outputs, Pointer::bad) > 0 ||
         std::ranges::any_of(call.arguments, [](const Argument& one) {
           const auto* const pointer = std::get_if<Pointer>(&one);
           return pointer != nullptr && *pointer == Pointer::bad;
         });
}

bool is_one_of(const Call& call, std::initializer_list<CallId> ids) {
  return std::ranges::count(ids, call.spec->id) > 0;
}

bool names_clock(const Call& call, ClockId clock) {
  const auto* const id = argument<Operand>(call, 0);
  return id != nullptr && id->number == static_cast<int>(clock);
}

bool leaves_a_fraction(Instant due, Instant now) {
  return due > now && (due - now).rounded_down(1_s) != due - now;
}

}  // namespace

void PortabilityWatch::note_if(bool met, OpenPoint point) {
  const Span where = call_ != nullptr ? call_->span : line_;
  if (met && seen_.emplace(point, where.begin).second) findings_.push_back({point, where, call_});
}

int64_t PortabilityWatch::number(const Operand& operand) const {
  return operand.name ? names_->value_of(*operand.name).value_or(-1) : operand.number;
}

// ---- Calls ----

void PortabilityWatch::on_observed(const Observation& observation, Instant time) {
  if (const auto* started = std::get_if<CallStarted>(&observation)) {
    call_ = started->invocation.call;
    call_time_ = time;
    on_call(started->invocation);
  } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    call_ = returned->invocation.call;
    on_return(*returned);
    call_ = nullptr;
  } else if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
    if (event->kind == Expect::Kind::callback) callback_threads_.insert(event->thread);
  } else if (const auto* ended = std::get_if<ThreadEnded>(&observation)) {
    callback_threads_.erase(ended->thread);
  }
}

void PortabilityWatch::on_call(const Invocation& invocation) {
  using enum CallId;
  const Call& call = *invocation.call;
  ProcessHistory& process = processes_[invocation.process];
  if (is_one_of(call, {setitimer, getitimer, alarm, ualarm, sleep, usleep})) {
    on_itimer_call(call, process);
  }
  if (is_one_of(call,
                {timer_create, timer_settime, timer_gettime, timer_getoverrun, timer_delete})) {
    on_timer_call(invocation, process);
  }
  if (is_one_of(call,
                {timer_create, clock_gettime, clock_getres, clock_settime, clock_nanosleep})) {
    on_clock_call(call);
  }
  on_nonstandard_call(call);
  note_if(has_bad_pointer(call), bad_pointer);
  note_if(call.spec->id == getrusage, cpu_accounting);
  note_if(call.spec->id == usleep && 1_us * argument<Operand>(call, 0)->number >= 1_s, long_usleep);
  note_if(call.spec->id == select &&
              std::ranges::count(call.fields.fields, Field::rem, &FieldPattern::field) > 0,
          select_time_left);
  if (is_one_of(call, {signal, sigaction}) && !is_null(call, 1)) {
    const auto which = static_cast<Signal>(argument<Operand>(call, 0)->number);
    if (scenario_.config.profile.signals().is_valid(which)) {
      call.spec->id == signal ? process.set_by_signal.add(which)
                              : process.set_by_signal.remove(which);
      process.has_run.remove(which);
    }
  }
  if (call.spec->id == sysconf) {
    const auto limit = static_cast<SystemLimit>(argument<Operand>(call, 0)->number);
    note_if(limit == SystemLimit::timer_max, timer_limit);
    note_if(limit == SystemLimit::overrun_max, overrun_limit);
  }
  note_if(call.spec->id == sigprocmask && callback_threads_.contains(invocation.thread),
          callback_mask);
  note_if(
      process.sleepers.contains(invocation.thread) && is_one_of(call, {alarm, ualarm, setitimer}),
      sleep_and_alarm);
  if (call.spec->id == sleep) {
    process.sleepers[invocation.thread] = call_time_ + 1_s * argument<Operand>(call, 0)->number;
  }
}

void PortabilityWatch::on_nonstandard_call(const Call& call) {
  const auto is = [&](CallId id) { return call.spec->id == id; };
  const auto first_is = [&](auto constant) {
    return argument<Operand>(call, 0)->number == static_cast<int>(constant);
  };
  note_if(is(CallId::timerfd_create), timerfd_call);
  note_if(is(CallId::signalfd), signalfd_call);
  note_if(is(CallId::adjtimex), adjtimex_call);
  note_if(is(CallId::getrusage) && first_is(UsageOf::thread), thread_rusage);
  if (is(CallId::prctl))
    note_if(true, first_is(PrctlOption::restore_timer_ids) ? prctl_timer_ids : prctl_slack);
}

void PortabilityWatch::on_itimer_call(const Call& call, ProcessHistory& process) {
  using enum CallId;
  const int64_t first = argument<Operand>(call, 0)->number;
  const bool takes_which = is_one_of(call, {setitimer, getitimer});
  const bool is_real = takes_which && first == static_cast<int>(Itimer::real);
  const bool as_itimer = call.spec->id == ualarm || (call.spec->id == setitimer && is_real);
  note_if(takes_which && (first < 0 || first > static_cast<int>(Itimer::profiling)),
          unknown_itimer);
  note_if(is_real && process.real_expired, itimer_reload_while_pending);
  note_if(call.spec->id == alarm && first > kShortestCeilingSeconds, huge_itimer_value);
  note_if(call.spec->id == ualarm && first % kCoarsestTickMicroseconds != 0, itimer_granularity);
  note_if(call.spec->id == setitimer && is_null(call, 1), null_itimer_setting);
  if (const auto* setting = argument<SettingArgument>(call, 1)) {
    for (const TimeArgument& time : {setting->value, setting->interval}) {
      note_if(time.seconds > kShortestCeilingSeconds, huge_itimer_value);
      note_if(time.fraction > 0 && time.fraction % kCoarsestTickMicroseconds != 0,
              itimer_granularity);
    }
  }
  process.used_itimer = process.used_itimer || as_itimer;
  const bool as_alarm = is_one_of(call, {alarm, sleep, usleep});
  process.used_alarm_or_sleep = process.used_alarm_or_sleep || as_alarm;
  note_if(
      ((as_itimer || is_real) && process.used_alarm_or_sleep) || (as_alarm && process.used_itimer),
      itimer_mixed);
}

void PortabilityWatch::on_timer_call(const Invocation& invocation, ProcessHistory& process) {
  const Call& call = *invocation.call;
  if (call.spec->id == CallId::timer_create) {
    note_if(is_null(call, 1), default_signal);
    note_if(process.timers.size() >= kLeastLimit, timer_limit);
    note_if(!call.fields.fields.empty(), timer_id_value);
    if (const auto* clock = argument<CpuClockArgument>(call, 0)) {
      const int own =
          clock->of_thread ? number_of(invocation.thread) : number_of(invocation.process);
      note_if(number(clock->owner) != own && number(clock->owner) != 0, others_cpu_clock);
    }
    return;
  }
  const auto timer = process.timers.find(static_cast<int>(number(*argument<Operand>(call, 0))));
  if (timer == process.timers.end()) return note_if(true, invalid_timer_id);
  if (call.spec->id == CallId::timer_getoverrun) {
    note_if(!timer->second.signals, overrun_without_signal);
    note_if(timer->second.signals && !timer->second.delivered, overrun_before_delivery);
    note_if(timer->second.overran && timer->second.set_since, overrun_after_set);
  }
  if (call.spec->id != CallId::timer_settime) return;
  note_if(is_null(call, 2) || (argument<Operand>(call, 1)->number & ~kAbsoluteTime) != 0,
          odd_timer_setting);
  if (const auto* setting = argument<SettingArgument>(call, 2)) {
    const auto& [value, interval] = *setting;
    const bool is_plain = value.from == TimeArgument::From::zero;
    note_if(is_plain && (value.seconds < 0 || value.seconds > kMostSeconds), odd_timer_setting);
    const bool disarms = is_plain && value.seconds == 0 && value.fraction == 0;
    note_if(disarms && !Timespec{interval.seconds, interval.fraction}.is_valid(),
            bad_idle_interval);
    note_if(!disarms && (interval.seconds < 0 || interval.seconds > kMostSeconds),
            odd_timer_setting);
  }
}

void PortabilityWatch::on_clock_call(const Call& call) {
  const auto* const id = argument<Operand>(call, 0);
  note_if(id != nullptr && id->number > static_cast<int>(ClockId::thread_cputime) &&
              id->number <= static_cast<int>(ClockId::tai),
          further_clocks);
  note_if(call.spec->id == CallId::clock_getres, clock_resolution);
  if (call.spec->id == CallId::clock_settime) {
    const bool is_realtime = names_clock(call, ClockId::realtime);
    note_if(is_realtime && !scenario_.config.root, clock_privilege);
    note_if(id == nullptr || (id->number > static_cast<int>(ClockId::monotonic) &&
                              id->number <= static_cast<int>(ClockId::tai)),
            setting_other_clock);
  }
  if (call.spec->id != CallId::clock_gettime) return;
  const bool counts_cpu = id == nullptr || names_clock(call, ClockId::process_cputime) ||
                          names_clock(call, ClockId::thread_cputime);
  note_if(counts_cpu, cpu_accounting);
  for (const FieldPattern& time : call.fields.fields) {
    note_if(
        names_clock(call, ClockId::monotonic) && !time.pattern.alternatives.front().low_from_start,
        monotonic_origin);
  }
}

void PortabilityWatch::on_return(const CallReturned& returned) {
  const Call& call = *returned.invocation.call;
  const Outcome& outcome = returned.outcome;
  ProcessHistory& process = processes_[returned.invocation.process];
  if (const auto id = outcome.find(Field::id); id && call.spec->id == CallId::timer_create) {
    const auto* const event = argument<EventArgument>(call, 1);
    const bool signals =
        event == nullptr || (event->notify != Notify::none && event->notify != Notify::thread);
    process.timers[static_cast<int>(*id)] = {signals};
  }
  note_if(call.spec->id == CallId::pthread_cond_timedwait && outcome.error == kETIMEDOUT,
          early_wake_up);
  if (call.spec->id == CallId::sleep) process.sleepers.erase(returned.invocation.thread);
}

// ---- Kernel events ----

void PortabilityWatch::on_trace(const TraceEvent& event) {
  if (event.time != call_time_) call_ = nullptr;
  ProcessHistory& process = processes_[Pid{event.process}];
  const bool is_alarm = event.signal == scenario_.config.profile.signals().alarm;
  switch (event.fact) {
    case Fact::queued: on_queued(event, process); break;
    case Fact::accepted:
    case Fact::delivered: on_taken(event, process); break;
    case Fact::dropped: on_dropped(event, process); break;
    case Fact::merged: note_if(event.clause != "timer.one-signal", repeated_signal); break;
    case Fact::jumped:
      note_if(process.sleepers.erase(Tid{event.thread}) > 0, jump_out_of_sleep);
      break;
    case Fact::suspended:
      call_ = nullptr;
      note_if(true, suspend);
      break;
    case Fact::cpu_limit_reached:
      note_if(event.clause == "limit.cpu-hard", hard_cpu_limit);
      note_if(event.clause == "limit.cpu-soft" &&
                  (process.caught | process.ignored | process.blocked).contains(event.signal),
              soft_cpu_limit);
      break;
    case Fact::interrupted:
      if (const auto due = process.sleepers.find(Tid{event.thread});
          due != process.sleepers.end()) {
        note_if(leaves_a_fraction(due->second, event.time), sleep_rounding);
      }
      break;
    case Fact::clock_set: note_if(!moved_by_a_step_.empty(), clock_step); break;
    default: on_timer_event(event, process);
  }
  // An earlier alarm that simply ends the sleep is the one case that POSIX does describe.
  const bool plain_alarm = event.fact == Fact::queued && event.thread != 0 &&
                           event.timer.kind == TimerRef::Kind::interval;
  const bool arrives = event.fact == Fact::queued || event.fact == Fact::dropped;
  note_if(is_alarm && arrives && !plain_alarm && !process.sleepers.empty(), sleep_and_alarm);
}

void PortabilityWatch::on_change(const StateChange& change) {
  const SignalSet signals = SignalSet::from_bits(change.signals);
  if (change.change == Change::catches) processes_[Pid{change.process}].caught = signals;
  if (change.change == Change::ignores) processes_[Pid{change.process}].ignored = signals;
  if (change.change == Change::blocks && change.thread == change.process)
    processes_[Pid{change.process}].blocked = signals;
}

void PortabilityWatch::on_timer_event(const TraceEvent& event, ProcessHistory& process) {
  const Itimer itimer{event.timer.id};
  const bool is_real = event.timer.kind == TimerRef::Kind::interval &&
                       (itimer == Itimer::real || itimer == Itimer::own_alarm);
  if (event.fact == Fact::outdated) {
    const CallId cause = call_ != nullptr ? call_->spec->id : CallId::exit;
    note_if(cause == CallId::timer_settime, set_with_signal_pending);
    note_if(cause == CallId::timer_delete, deleted_with_signal_pending);
    note_if(cause == CallId::exec, exec_with_signal_pending);
  }
  if (event.fact == Fact::deleted) process.timers.erase(event.timer.id);
  if (event.fact == Fact::expired) {
    note_if(event.clause == "itimer.virtual" || event.clause == "itimer.prof", cpu_accounting);
    if (is_real && !process.real_is_periodic) moved_by_a_step_.erase(event.timer);
  }
  if (event.fact == Fact::reloaded && is_real) process.real_due = event.time + event.value;
  if (event.fact != Fact::armed && event.fact != Fact::disarmed && event.fact != Fact::deleted)
    return;
  const auto timer = process.timers.find(event.timer.id);
  if (event.timer.kind == TimerRef::Kind::posix && timer != process.timers.end())
    timer->second.set_since = true;
  const bool periodic = !event.interval.is_zero();
  const bool absolute = event.clause == "timer.absolute" || event.clause == "timer.past";
  if (is_real) {
    const bool by_alarm = call_ != nullptr && call_->spec->id == CallId::alarm;
    note_if(by_alarm && leaves_a_fraction(process.real_due, event.time), alarm_rounding);
    process.real_due = event.time + event.value;
    process.real_is_periodic = periodic;
  }
  moved_by_a_step_.erase(event.timer);
  if (event.fact == Fact::armed && (is_real || (absolute && periodic)))
    moved_by_a_step_.insert(event.timer);
}

void PortabilityWatch::on_queued(const TraceEvent& event, ProcessHistory& process) {
  note_if(event.clause == "signal.ignored", blocked_and_ignored);
  note_if(event.count > 0, choice_of_thread);
  const Profile& profile = scenario_.config.profile;
  note_if(profile.queueing != Queueing::real_time_signals &&
              event.timer.kind != TimerRef::Kind::posix &&
              !profile.signals().is_real_time(event.signal) &&
              process.pending.contains(event.signal),
          repeated_signal);
  const TraceEvent& last = process.last_queued;
  note_if(event.timer != TimerRef{} && last.timer != TimerRef{} && last.timer != event.timer &&
              last.signal == event.signal && last.time == event.time,
          simultaneous_timers);
  process.last_queued = event;
  process.pending.add(event.signal);
  const bool from_real = event.timer.kind == TimerRef::Kind::interval && event.timer.id == 0;
  if (from_real) process.real_expired = process.real_is_periodic;
}

void PortabilityWatch::on_dropped(const TraceEvent& event, ProcessHistory& process) {
  note_if(!scenario_.config.profile.keeps_blocked_ignored_signal &&
              event.clause == "signal.ignored" && process.blocked.contains(event.signal) &&
              !process.pending.contains(event.signal),
          blocked_and_ignored);
  process.pending.remove(event.signal);
}

void PortabilityWatch::on_taken(const TraceEvent& event, ProcessHistory& process) {
  const SignalTable& signals = scenario_.config.profile.signals();
  const TraceEvent& last = process.last_taken;
  const bool both_real_time =
      signals.is_real_time(last.signal) && signals.is_real_time(event.signal);
  const bool was_passed_over = last.time == event.time && last.thread == event.thread &&
                               process.passed_over.contains(event.signal);
  note_if(was_passed_over && !both_real_time, signal_order);
  note_if(was_passed_over && both_real_time && last.fact == Fact::delivered &&
              last.signal > event.signal && scenario_.expected.contains(event.signal),
          stacked_handlers);
  note_if(event.count >= kLeastLimit, overrun_limit);
  process.pending.remove(event.signal);
  process.passed_over = process.pending;
  process.last_taken = event;
  if (event.signal == signals.alarm) process.real_expired = false;
  const auto timer = process.timers.find(event.timer.id);
  if (event.timer != TimerRef{} && timer != process.timers.end()) {
    timer->second = {timer->second.signals, /*delivered=*/true, /*overran=*/event.count != 0};
  }
  // A handler that has been reset shows only at the signal's second coming.
  if (event.fact == Fact::delivered && process.set_by_signal.contains(event.signal)) {
    note_if(process.has_run.contains(event.signal), signal_call);
    process.has_run.add(event.signal);
  }
}

}  // namespace timersim
