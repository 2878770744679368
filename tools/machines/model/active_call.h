// One call of a scenario, from the system call that it makes to its Outcome.
#pragma once

#include <optional>

#include "kernel/kernel.h"
#include "tools/checker/machine.h"
#include "tools/machines/model/c_library.h"

namespace timersim {

// It must not move while its call is in progress: the kernel writes into it.
class ActiveCall {
 public:
  ActiveCall(Kernel& kernel, CLibrary& library, const Names& names, const Invocation& invocation)
      : kernel_(kernel), library_(library), names_(names), invocation_(invocation) {}

  const Invocation& invocation() const { return invocation_; }

  // Makes the call, whose names must all be bound. Says what it has created, if anything.
  std::optional<Created> start();
  // `resumed` is what the kernel gave when the thread came back.
  Outcome finish(const Result<int64_t>& resumed) const;

 private:
  // Nothing if the call can block.
  using Immediate = std::optional<Result<int64_t>>;

  Immediate start_timer_call();
  Immediate start_signal_call();
  Immediate start_other_call();

  // The arguments, by their index.
  template <typename T = int64_t>
  T number(size_t index) const;
  ClockId clock(size_t index) const;
  template <typename T, typename Written, typename Convert>
  In<T> input(size_t index, Convert convert) const;
  In<SignalSet> signal_set(size_t index) const;
  In<SignalEvent> signal_event(size_t index) const;
  In<SignalAction> signal_action(size_t index) const;
  In<Itimerval> itimerval(size_t index) const;
  // `base` is the clock, timer or descriptor whose readings `start` and `now` mean.
  template <typename Base>
  In<Timespec> timespec(size_t index, Base base) const;
  template <typename Base>
  In<Itimerspec> itimerspec(size_t index, Base base) const;
  template <typename Base>
  Timespec resolve(const TimeArgument& time, Base base) const;
  int64_t resolve(const Operand& operand) const;

  template <typename T>
  Out<T> output(std::optional<T>& buffer, size_t index = 0) const;

  const Call& call() const { return *invocation_.call; }
  Tid self() const { return invocation_.thread; }

  Kernel& kernel_;
  CLibrary& library_;
  const Names& names_;
  Invocation invocation_;
  Immediate immediate_;

  // What the kernel may write.
  std::optional<Itimerval> itimerval_;
  std::optional<Itimerspec> itimerspec_;
  std::optional<Timespec> times_[2];
  std::optional<SignalSet> signals_;
  std::optional<SignalInfo> info_;
  std::optional<SignalAction> action_;
  std::optional<ExitStatus> status_;
  std::optional<TimerId> timer_;
  std::optional<int64_t> count_;
  Duration clock_start_;
};

// A name in the call's arguments that stands for nothing yet.
std::optional<NameId> find_unbound_name(const Call& call, const Names& names);

}  // namespace timersim
