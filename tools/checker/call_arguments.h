// Decodes a call's arguments into the values that a system call takes, for every machine.
// Nothing here allocates or locks, so a real process can use it in a signal handler.
#pragma once

#include <boost/container/static_vector.hpp>
#include <optional>
#include <span>
#include <variant>

#include "kernel/types.h"
#include "tools/language/scenario.h"

namespace timersim {

// A clock, or a timer that stands for the clock that it runs on.
using ClockSource = std::variant<ClockId, TimerId, Descriptor, Itimer>;

using Descriptors = boost::container::static_vector<Descriptor, kMostWatched>;

// The parts of an argument that only the machine knows, at the moment of the call.
class CallContext {
 public:
  virtual ~CallContext() = default;

  // -1 if no call has given the name yet.
  virtual int value_of(NameId name) const = 0;
  // What `start` and `now` stand for.
  virtual Duration reading_at_start(ClockSource clock) const = 0;
  virtual Duration reading_now(ClockSource clock) const = 0;
};

// Each function takes the index of an argument, whose type the table of calls gives. An optional
// argument that was left out is 0 or a null pointer.
class CallArguments {
 public:
  CallArguments(std::span<const Argument> arguments, const CallContext& context)
      : arguments_(arguments), context_(context) {}

  template <typename T = int64_t>
  T number(size_t index) const {
    if (index >= arguments_.size()) return T{};
    return static_cast<T>(resolve(std::get<Operand>(arguments_[index])));
  }
  TimerId timer(size_t index) const { return number<TimerId>(index); }
  Itimer itimer(size_t index) const { return number<Itimer>(index); }
  Descriptor file(size_t index) const { return number<Descriptor>(index); }
  Signal signal(size_t index) const { return number<Signal>(index); }
  int flags(size_t index) const { return number<int>(index); }
  Duration duration(size_t index) const { return Duration(number(index)); }
  ClockId clock(size_t index) const;
  Descriptors files(size_t index) const;

  In<SignalSet> signal_set(size_t index) const;
  In<SignalEvent> signal_event(size_t index) const;
  // The function of the SIGEV_THREAD event at `index`.
  In<Handler> event_function(size_t index) const;
  // Joins the disposition at `index` and the options after it.
  In<SignalAction> signal_action(size_t index) const;
  // The action that signal() makes of the disposition at `index`.
  SignalAction restarting_action(size_t index) const;
  // Nothing if only a soft limit is given, which is then a number().
  std::optional<In<ResourceLimit>> resource_limit(size_t index) const;
  In<ClockAdjustment> clock_adjustment(size_t index) const;
  In<Timeval> timeval(size_t index) const;
  In<Itimerval> itimerval(size_t index) const;
  // `start` and `now` are readings of `clock`.
  In<Timespec> timespec(size_t index, ClockSource clock = ClockId::monotonic) const;
  In<Itimerspec> itimerspec(size_t index, ClockSource clock) const;

 private:
  template <typename T, typename Written, typename Convert>
  In<T> pointer(size_t index, Convert convert) const;
  int64_t resolve(const Operand& operand) const;
  Timespec resolve(const TimeArgument& time, ClockSource clock) const;

  std::span<const Argument> arguments_;
  const CallContext& context_;
};

// The name in an argument, if it has one.
std::optional<NameId> name_in(const Argument& argument);

}  // namespace timersim
