// What a call writes through its pointers, and the Outcome that makes, for every machine.
#pragma once

#include <array>
#include <optional>

#include "kernel/types.h"
#include "tools/checker/outcome.h"

namespace timersim {

// Each is empty until the call writes it. Plain data, so that a real process can send it on a pipe.
struct CallOutputs {
  // The id of what a call has created, if it succeeded with `result`.
  int created_id(int64_t result) const {
    return timer ? static_cast<int>(*timer) : static_cast<int>(result);
  }

  std::optional<Itimerval> itimerval;
  std::optional<Itimerspec> itimerspec;
  std::array<std::optional<Timespec>, 2> times;
  std::optional<SignalSet> signals;
  std::optional<SignalInfo> info;
  std::optional<SignalAction> action;
  std::optional<ExitStatus> status;
  std::optional<TimerId> timer;
  std::optional<int64_t> count;
  std::optional<uint64_t> ready;  // One bit for each place in the list that the call watches.
  std::optional<ResourceLimit> limit;
  std::optional<CpuUsage> usage;
  Duration clock_start;  // If a time is a clock's reading, what that clock reads at time 0.
};

// A pointer to one of them, unless the scenario has put NULL or BADPTR in its place.
template <typename T>
struct OutputPointer {
  // NOLINTNEXTLINE(google-explicit-constructor): it is passed wherever the kernel takes an Out.
  operator Out<T>() const {
    if (kind == Pointer::good) return target;
    return kind == Pointer::null ? Out<T>(nullptr) : Out<T>(kBadPointer);
  }

  Pointer kind;
  std::optional<T>* target;
};

// Gives a call its output pointers. `kinds` is Call::outputs.
class OutputPointers {
 public:
  OutputPointers(std::array<Pointer, 2> kinds, CallOutputs& outputs)
      : kinds_(kinds), outputs_(outputs) {}

  OutputPointer<Itimerval> itimerval() const { return {kinds_[0], &outputs_.itimerval}; }
  OutputPointer<Itimerspec> itimerspec() const { return {kinds_[0], &outputs_.itimerspec}; }
  OutputPointer<Timespec> time(size_t index = 0) const {
    return {kinds_.at(index), &outputs_.times.at(index)};
  }
  OutputPointer<SignalSet> signals() const { return {kinds_[0], &outputs_.signals}; }
  OutputPointer<SignalInfo> info() const { return {kinds_[0], &outputs_.info}; }
  OutputPointer<SignalAction> action() const { return {kinds_[0], &outputs_.action}; }
  OutputPointer<ExitStatus> status() const { return {kinds_[0], &outputs_.status}; }
  OutputPointer<TimerId> timer() const { return {kinds_[0], &outputs_.timer}; }
  OutputPointer<int64_t> count() const { return {kinds_[0], &outputs_.count}; }
  OutputPointer<ResourceLimit> limit() const { return {kinds_[0], &outputs_.limit}; }
  OutputPointer<CpuUsage> usage() const { return {kinds_[0], &outputs_.usage}; }

 private:
  std::array<Pointer, 2> kinds_;
  CallOutputs& outputs_;
};

// `result` is what the C function returns, in its own unit: seconds for alarm.
Outcome outcome_of(const Call& call, const Result<int64_t>& result, const CallOutputs& outputs);

}  // namespace timersim
