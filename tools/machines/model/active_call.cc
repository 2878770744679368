#include "tools/machines/model/active_call.h"

#include <algorithm>
#include <limits>

namespace timersim {
namespace {

template <typename T>
Result<int64_t> widen(const Result<T>& result) {
  if (!result) return fail(result.error());
  if constexpr (std::is_void_v<T>) {
    return 0;
  } else {
    return static_cast<int64_t>(*result);
  }
}

template <typename Time>
Number nanoseconds(Time time) {
  return Number{time.seconds} * (1_s).ns() + Number{time.fraction} * Time::kUnit.ns();
}

template <typename Time>
void add_setting(Outcome& outcome, const std::optional<SplitSetting<Time>>& setting) {
  if (!setting) return;
  outcome.add(Field::value, nanoseconds(setting->value));
  outcome.add(Field::interval, nanoseconds(setting->interval));
}

const Operand* operand_in(const Argument& argument) {
  if (const auto* clock = std::get_if<CpuClockArgument>(&argument)) return &clock->owner;
  if (const auto* event = std::get_if<EventArgument>(&argument)) return &event->thread;
  return std::get_if<Operand>(&argument);
}

}  // namespace

// ---- Arguments ----

int64_t ActiveCall::resolve(const Operand& operand) const {
  return operand.name ? names_.value_of(*operand.name).value_or(-1) : operand.number;
}

template <typename T>
T ActiveCall::number(size_t index) const {
  return static_cast<T>(resolve(std::get<Operand>(call().arguments[index])));
}

ClockId ActiveCall::clock(size_t index) const {
  const auto* const cpu = std::get_if<CpuClockArgument>(&call().arguments[index]);
  if (cpu == nullptr) return number<ClockId>(index);
  const auto owner = static_cast<int>(resolve(cpu->owner));
  return cpu->of_thread ? cpu_clock_of(Tid{owner}) : cpu_clock_of(Pid{owner});
}

template <typename T, typename Written, typename Convert>
In<T> ActiveCall::input(size_t index, Convert convert) const {
  if (index >= call().arguments.size()) return nullptr;
  const Argument& argument = call().arguments[index];
  if (const auto* written = std::get_if<Written>(&argument)) return convert(*written);
  return std::get<Pointer>(argument) == Pointer::null ? In<T>(nullptr) : In<T>(kBadPointer);
}

In<SignalSet> ActiveCall::signal_set(size_t index) const {
  return input<SignalSet, SignalSet>(index, [](SignalSet set) { return set; });
}

In<SignalEvent> ActiveCall::signal_event(size_t index) const {
  return input<SignalEvent, EventArgument>(index, [&](const EventArgument& event) {
    return SignalEvent{event.notify, event.signal, event.value, Tid(resolve(event.thread))};
  });
}

In<SignalAction> ActiveCall::signal_action(size_t index) const {
  const auto options = input<SignalAction, SignalAction>(index + 1, [](auto same) { return same; });
  if (options.is_bad()) return options;
  return input<SignalAction, Operand>(index, [&](const Operand& handler) {
    SignalAction action = options.is_null() ? SignalAction{} : *options;
    action.handler = static_cast<Handler>(handler.number);
    return action;
  });
}

In<Itimerval> ActiveCall::itimerval(size_t index) const {
  return input<Itimerval, SettingArgument>(index, [](const SettingArgument& s) {
    return Itimerval{{s.value.seconds, s.value.fraction},
                     {s.interval.seconds, s.interval.fraction}};
  });
}

template <typename Base>
Timespec ActiveCall::resolve(const TimeArgument& time, Base base) const {
  if (time.from == TimeArgument::From::zero) return {time.seconds, time.fraction};
  const Kernel::Readings readings = kernel_.readings(self(), base);
  const Timespec from =
      Timespec::from(time.from == TimeArgument::From::now ? readings.now : readings.at_start);
  const int64_t fraction = from.fraction + time.fraction;
  const Number seconds = Number{from.seconds} + time.seconds + fraction / Timespec::kPerSecond;
  return {static_cast<int64_t>(std::min<Number>(seconds, std::numeric_limits<int64_t>::max())),
          fraction % Timespec::kPerSecond};
}

template <typename Base>
In<Timespec> ActiveCall::timespec(size_t index, Base base) const {
  return input<Timespec, TimeArgument>(index, [&](auto& time) { return resolve(time, base); });
}

template <typename Base>
In<Itimerspec> ActiveCall::itimerspec(size_t index, Base base) const {
  return input<Itimerspec, SettingArgument>(index, [&](const SettingArgument& setting) {
    return Itimerspec{resolve(setting.value, base), resolve(setting.interval, base)};
  });
}

template <typename T>
Out<T> ActiveCall::output(std::optional<T>& buffer, size_t index) const {
  const Pointer pointer = call().outputs.at(index);
  if (pointer == Pointer::good) return &buffer;
  return pointer == Pointer::null ? Out<T>(nullptr) : Out<T>(kBadPointer);
}

// ---- The call ----

std::optional<Created> ActiveCall::start() {
  immediate_ = start_timer_call();
  const Type made = call().spec->result;
  if (!call().spec->creates() || !immediate_ || !*immediate_) return std::nullopt;
  const int id = timer_ ? static_cast<int>(*timer_) : static_cast<int>(**immediate_);
  const Pid process = made == Type::thread ? kernel_.process_of(Tid{id}) : invocation_.process;
  return Created{made, process, id, call().binds};
}

ActiveCall::Immediate ActiveCall::start_timer_call() {
  Kernel& k = kernel_;
  const int absolute = call().spec->id == CallId::absinterval || call().spec->id == CallId::resabs
                           ? kAbsoluteTime
                           : 0;
  switch (call().spec->id) {
    case CallId::alarm: return k.alarm(self(), number<uint32_t>(0));
    case CallId::ualarm: return widen(k.ualarm(self(), number<uint32_t>(0), number<uint32_t>(1)));
    case CallId::setitimer:
      return widen(k.setitimer(self(), number<Itimer>(0), itimerval(1), output(itimerval_)));
    case CallId::getitimer:
      return widen(k.getitimer(self(), number<Itimer>(0), output(itimerval_)));

    case CallId::timer_create: {
      const auto function = input<Handler, EventArgument>(1, [](auto& e) { return e.function; });
      return widen(
          library_.timer_create(self(), clock(0), signal_event(1), function, output(timer_)));
    }
    case CallId::timer_settime:
      return widen(k.timer_settime(self(), number<TimerId>(0), number<int>(1),
                                   itimerspec(2, number<TimerId>(0)), output(itimerspec_)));
    case CallId::timer_gettime:
      return widen(k.timer_gettime(self(), number<TimerId>(0), output(itimerspec_)));
    case CallId::timer_getoverrun:
      return widen(library_.timer_getoverrun(self(), number<TimerId>(0)));
    case CallId::timer_delete: return widen(library_.timer_delete(self(), number<TimerId>(0)));

    case CallId::timerfd_create: return widen(k.timerfd_create(self(), clock(0), number<int>(1)));
    case CallId::timerfd_settime:
      return widen(k.timerfd_settime(self(), number<Descriptor>(0), number<int>(1),
                                     itimerspec(2, number<Descriptor>(0)), output(itimerspec_)));
    case CallId::timerfd_gettime:
      return widen(k.timerfd_gettime(self(), number<Descriptor>(0), output(itimerspec_)));
    case CallId::close: return widen(k.close(self(), number<Descriptor>(0)));
    case CallId::read: k.read(self(), number<Descriptor>(0), output(count_)); return {};

    case CallId::gettimerid: return widen(k.gettimerid(self(), number<Itimer>(0), number<int>(1)));
    case CallId::reltimerid: return widen(k.reltimerid(self(), number<Itimer>(0)));
    case CallId::getinterval:
      return widen(k.getinterval(self(), number<Itimer>(0), output(itimerspec_)));
    case CallId::incinterval:
    case CallId::absinterval:
      return widen(k.set_interval(self(), number<Itimer>(0), absolute,
                                  itimerspec(1, number<Itimer>(0)), output(itimerspec_)));
    case CallId::resinc:
    case CallId::resabs:
      return widen(k.interval_limits(self(), number<Itimer>(0), absolute, output(times_[0], 0),
                                     output(times_[1], 1)));
    default: return start_signal_call();
  }
}

ActiveCall::Immediate ActiveCall::start_signal_call() {
  Kernel& k = kernel_;
  switch (call().spec->id) {
    case CallId::sigaction:
      return widen(k.sigaction(self(), number<Signal>(0), signal_action(1), output(action_)));
    case CallId::sigprocmask:
      return widen(k.sigprocmask(self(), number<MaskChange>(0), signal_set(1), output(signals_)));
    case CallId::sigpending: return widen(k.sigpending(self(), output(signals_)));
    case CallId::kill: return widen(k.kill(self(), number<Pid>(0), number<Signal>(1)));
    case CallId::tgkill: return widen(k.tgkill(self(), number<Tid>(0), number<Signal>(1)));
    case CallId::sigqueue:
      return widen(k.sigqueue(self(), number<Pid>(0), number<Signal>(1), number(2)));
    case CallId::raise: return widen(library_.raise(self(), number<Signal>(0)));
    case CallId::count: {
      const CLibrary::Tally tally = library_.tally(invocation_.process, number<Signal>(0));
      count_ = tally.overruns;
      return tally.deliveries;
    }
    case CallId::pause: k.pause(self()); return {};
    case CallId::sigsuspend: k.sigsuspend(self(), signal_set(0)); return {};
    case CallId::sigwaitinfo:
    case CallId::sigtimedwait:
      k.sigtimedwait(self(), signal_set(0), timespec(1, ClockId::monotonic), output(info_));
      return {};
    default: return start_other_call();
  }
}

ActiveCall::Immediate ActiveCall::start_other_call() {
  Kernel& k = kernel_;
  switch (call().spec->id) {
    case CallId::clock_gettime:
      clock_start_ = k.readings(self(), clock(0)).at_start;
      return widen(k.clock_gettime(self(), clock(0), output(times_[0])));
    case CallId::clock_getres: return widen(k.clock_getres(self(), clock(0), output(times_[0])));
    case CallId::clock_settime:
      return widen(k.clock_settime(self(), clock(0), timespec(1, clock(0))));

    case CallId::nanosleep:
      k.nanosleep(self(), timespec(0, ClockId::monotonic), output(times_[0]));
      return {};
    case CallId::clock_nanosleep:
      k.clock_nanosleep(self(), clock(0), number<int>(1), timespec(2, clock(0)), output(times_[0]));
      return {};
    case CallId::sleep: k.nanosleep(self(), Timespec{number(0)}, &times_[0]); return {};
    case CallId::usleep: k.nanosleep(self(), Timespec::from(1_us * number(0)), nullptr); return {};
    case CallId::slow_read: k.slow_read(self(), Duration(number(0))); return {};
    case CallId::compute: {
      const bool in_kernel = call().arguments.size() > 1 && number(1) != 0;
      k.compute(self(), Duration(number(0)), in_kernel ? CpuMode::kernel : CpuMode::user);
      return {};
    }

    case CallId::fork: return number_of(k.fork(self()));
    case CallId::pthread_create: return number_of(k.create_thread(self()));
    case CallId::exec: library_.exec(self()); return 0;
    case CallId::exit: k.exit(self(), number<int>(0)); return {};
    case CallId::pthread_exit: k.exit_thread(self()); return {};
    case CallId::waitpid: k.waitpid(self(), number<Pid>(0), output(status_)); return {};
    case CallId::setrlimit:
      return widen(k.setrlimit(self(), number<Resource>(0), number<uint64_t>(1)));
    case CallId::sysconf: return k.sysconf(number<SystemLimit>(0));
    default: return fail(ENOSYS);
  }
}

// ---- Its outcome ----

Outcome ActiveCall::finish(const Result<int64_t>& resumed) const {
  const CallSpec& spec = *call().spec;
  const Result<int64_t> result = immediate_.value_or(resumed);
  if (spec.id == CallId::sleep) {
    // It cannot fail, and drops the fraction of what was left.
    return {.result = !result && times_[0] ? Number{times_[0]->seconds} * (1_s).ns() : 0};
  }

  Outcome outcome = info_ ? Outcome::of_signal(*info_) : Outcome{};
  outcome.error = result ? 0 : result.error();
  outcome.result = result.value_or(0);
  outcome.clock_start = clock_start_;
  if (spec.result == Type::seconds) outcome.result *= (1_s).ns();
  if (spec.result == Type::microseconds) outcome.result *= (1_us).ns();
  if (spec.id == CallId::sigpending && signals_)
    outcome.result = static_cast<Number>(signals_->bits());
  if (spec.id == CallId::read) outcome.result = count_.value_or(0);
  if (spec.id == CallId::waitpid) outcome.result = 0;

  add_setting(outcome, itimerval_);
  add_setting(outcome, itimerspec_);
  for (size_t i = 0; i < std::size(times_); ++i) {
    if (const auto& time = times_[i]) outcome.add(spec.fields[i], nanoseconds(*time));
  }
  if (spec.id == CallId::sigprocmask && signals_) {
    outcome.add(Field::old, static_cast<Number>(signals_->bits()));
  }
  if (spec.id == CallId::count) outcome.add(Field::overruns, count_.value_or(0));
  if (status_ && status_->signal != 0) outcome.add(Field::signal, status_->signal);
  if (status_ && status_->signal == 0) outcome.add(Field::exit, status_->code);
  if (result && spec.creates() && spec.result != Type::thread) {
    outcome.add(Field::id, timer_ ? static_cast<int>(*timer_) : *result);
  }
  return outcome;
}

std::optional<NameId> find_unbound_name(const Call& call, const Names& names) {
  for (const Argument& argument : call.arguments) {
    const Operand* const operand = operand_in(argument);
    if (operand != nullptr && operand->name && !names.value_of(*operand->name))
      return operand->name;
  }
  return std::nullopt;
}

}  // namespace timersim
