#include "tools/checker/call_arguments.h"

#include <algorithm>
#include <functional>
#include <limits>

namespace timersim {

int64_t CallArguments::resolve(const Operand& operand) const {
  return operand.name ? context_.value_of(*operand.name) : operand.number;
}

Timespec CallArguments::resolve(const TimeArgument& time, ClockSource clock) const {
  if (time.from == TimeArgument::From::zero) return {time.seconds, time.fraction};
  const Timespec from =
      Timespec::from(time.from == TimeArgument::From::now ? context_.reading_now(clock)
                                                          : context_.reading_at_start(clock));
  const int64_t fraction = from.fraction + time.fraction;
  const Number seconds = Number{from.seconds} + time.seconds + fraction / Timespec::kPerSecond;
  return {static_cast<int64_t>(std::min<Number>(seconds, std::numeric_limits<int64_t>::max())),
          fraction % Timespec::kPerSecond};
}

template <typename T, typename Written, typename Convert>
In<T> CallArguments::pointer(size_t index, Convert convert) const {
  if (index >= arguments_.size()) return nullptr;
  const Argument& argument = arguments_[index];
  if (const auto* written = std::get_if<Written>(&argument)) return convert(*written);
  return std::get<Pointer>(argument) == Pointer::null ? In<T>(nullptr) : In<T>(kBadPointer);
}

ClockId CallArguments::clock(size_t index) const {
  const auto* const cpu = std::get_if<CpuClockArgument>(&arguments_[index]);
  if (cpu == nullptr) return number<ClockId>(index);
  const auto owner = static_cast<int>(resolve(cpu->owner));
  return cpu->of_thread ? cpu_clock_of(Tid{owner}) : cpu_clock_of(Pid{owner});
}

Descriptors CallArguments::files(size_t index) const {
  Descriptors files;
  for (size_t i = arguments_.size() - number<size_t>(index); i < arguments_.size(); ++i) {
    files.push_back(file(i));
  }
  return files;
}

In<SignalSet> CallArguments::signal_set(size_t index) const {
  return pointer<SignalSet, SignalSet>(index, std::identity());
}

In<SignalEvent> CallArguments::signal_event(size_t index) const {
  return pointer<SignalEvent, EventArgument>(index, [&](const EventArgument& event) {
    return SignalEvent{event.notify, event.signal, event.value, Tid(resolve(event.thread))};
  });
}

In<Handler> CallArguments::event_function(size_t index) const {
  return pointer<Handler, EventArgument>(index, [](auto& event) { return event.function; });
}

In<SignalAction> CallArguments::signal_action(size_t index) const {
  const auto options = pointer<SignalAction, SignalAction>(index + 1, std::identity());
  if (options.is_bad()) return options;
  return pointer<SignalAction, Operand>(index, [&](const Operand& handler) {
    SignalAction action = options.is_null() ? SignalAction{} : *options;
    action.handler = static_cast<Handler>(handler.number);
    return action;
  });
}

SignalAction CallArguments::restarting_action(size_t index) const {
  return {.handler = number<Handler>(index), .flags = SignalAction::kRestart};
}

std::optional<In<ResourceLimit>> CallArguments::resource_limit(size_t index) const {
  if (std::holds_alternative<Operand>(arguments_[index])) return std::nullopt;
  return pointer<ResourceLimit, ResourceLimit>(index, std::identity());
}

In<ClockAdjustment> CallArguments::clock_adjustment(size_t index) const {
  return pointer<ClockAdjustment, ClockAdjustment>(index, std::identity());
}

In<Timeval> CallArguments::timeval(size_t index) const {
  return pointer<Timeval, TimeArgument>(index, [](const TimeArgument& time) {
    return Timeval{time.seconds, time.fraction};
  });
}

In<Itimerval> CallArguments::itimerval(size_t index) const {
  return pointer<Itimerval, SettingArgument>(index, [](const SettingArgument& setting) {
    return Itimerval{{setting.value.seconds, setting.value.fraction},
                     {setting.interval.seconds, setting.interval.fraction}};
  });
}

In<Timespec> CallArguments::timespec(size_t index, ClockSource clock) const {
  return pointer<Timespec, TimeArgument>(index, [&](auto& time) { return resolve(time, clock); });
}

In<Itimerspec> CallArguments::itimerspec(size_t index, ClockSource clock) const {
  return pointer<Itimerspec, SettingArgument>(index, [&](const SettingArgument& setting) {
    return Itimerspec{resolve(setting.value, clock), resolve(setting.interval, clock)};
  });
}

std::optional<NameId> name_in(const Argument& argument) {
  if (const auto* clock = std::get_if<CpuClockArgument>(&argument)) return clock->owner.name;
  if (const auto* event = std::get_if<EventArgument>(&argument)) return event->thread.name;
  if (const auto* operand = std::get_if<Operand>(&argument)) return operand->name;
  return std::nullopt;
}

}  // namespace timersim
