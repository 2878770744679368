// A system call that is being served: its arguments as the model's types, and what is to be done
// when it returns.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "kernel/kernel.h"
#include "tools/exec/cpu_meter.h"
#include "tools/exec/real/tracee.h"

namespace timersim::exec {

struct Process;
struct Thread;
class World;

using Return = Result<int64_t>;
// Nothing, if the call has blocked in the model. Its result then comes in an upcall.
using Reply = std::optional<Return>;

// As an error: the call has replaced the thread's registers, and has no result. kRestartAlways is
// the other such error, and has the call made again.
inline constexpr int kJustReturn = 1000;

// The unit of clock_t, and of the times in /proc.
inline constexpr Duration kClockTick = 10_ms;

// struct iovec.
struct Buffer {
  Address start;
  size_t size;
};

// From what the real kernel gives.
inline Return from_raw(int64_t raw) {
  constexpr int64_t kHighestErrno = 4095;
  return raw < 0 && raw >= -kHighestErrno ? Return(fail(static_cast<int>(-raw))) : Return(raw);
}
inline Return from_status(const Status& status) {
  return status ? Return(0) : fail(status.error());
}

// Between the model's types and their layout in a program's memory, which is mostly the same.
template <typename T>
struct Layout {
  using Raw = T;
  static T decode(Raw raw) { return raw; }
  static Raw encode(T value) { return value; }
};
template <typename Time>
struct Layout<SplitSetting<Time>> {
  struct Raw {
    Time interval;
    Time value;
  };
  static SplitSetting<Time> decode(Raw raw) { return {raw.value, raw.interval}; }
  static Raw encode(SplitSetting<Time> setting) { return {setting.interval, setting.value}; }
};
template <>
struct Layout<SignalSet> {
  using Raw = uint64_t;
  static SignalSet decode(Raw raw) { return SignalSet::from_bits(raw); }
  static Raw encode(SignalSet set) { return static_cast<Raw>(set.bits()); }
};
template <>
struct Layout<CpuUsage> {
  using Raw = std::array<Timeval, 2>;  // The start of a struct rusage.
  static Raw encode(CpuUsage usage) {
    return {Timeval::from(usage.user), Timeval::from(usage.system)};
  }
};

class Call {
 public:
  Call(World& its_world, Thread& its_thread);

  template <typename T = uint64_t>
  T argument(size_t index) const {
    return static_cast<T>(made.arguments[index]);
  }
  // With the owner of a CPU clock renumbered for the model.
  ClockId clock(size_t index) const;
  // Whether that clock is the CPU clock of a process outside the run.
  bool is_outside_clock(size_t index) const;

  // Empty for a bad pointer.
  std::string path(size_t index) const;
  // For read, write and their relatives: the one buffer, or the vector of them.
  Result<std::vector<Buffer>> buffers() const;
  // Gives the number of bytes, which must fit, or EFAULT.
  Return scatter(const std::vector<Buffer>& buffers, std::string_view bytes) const;

  template <typename T>
  In<T> at(Address address) const {
    if (address == 0) return nullptr;
    const auto raw = tracee.read<typename Layout<T>::Raw>(address);
    return raw ? In<T>(Layout<T>::decode(*raw)) : In<T>(kBadPointer);
  }
  template <typename T>
  In<T> in(size_t index) const {
    return at<T>(argument(index));
  }

  // What the model writes there is copied to the program as the call returns.
  template <typename T, typename Encode = decltype(&Layout<T>::encode)>
  Out<T> out(size_t index, Encode encode = &Layout<T>::encode) {
    if (argument(index) == 0) return nullptr;
    const auto buffer = std::make_shared<std::optional<T>>();
    then([=, this](const Return& result) {
      return !*buffer || tracee.write(argument(index), encode(**buffer)) ? result : fail(EFAULT);
    });
    return buffer.get();
  }
  // Copies at once, unless the pointer is null.
  template <typename T>
  bool put(size_t index, const T& value) const {
    return argument(index) == 0 || tracee.write(argument(index), value);
  }

  // Adds a step for the result to pass through, after the others.
  void then(std::function<Return(const Return&)> step) { steps_.push_back(std::move(step)); }
  // Adds a step that is taken only if the call succeeds, and leaves its result alone.
  void on_success(std::function<void(int64_t)> step);
  Return finish(Return result);

  // Blocks in the model, which the supervisor wakes once the wait is over.
  Reply wait(const ForeignWait& terms);
  bool is_wait_over() const { return is_over_ && is_over_(); }
  // Gives what `attempt` does, after a restartable wait if it is not `ready` yet.
  Reply when(const std::function<bool()>& ready, const std::function<Return()>& attempt);
  // Has the real kernel make the call as it stands. It must not sleep.
  Return perform() const { return from_raw(tracee.perform(made)); }
  // Tells the user, once for each `what`, and fails.
  Return refuse(const std::string& what, int error = ENOSYS) const;

  World& world;
  Kernel& kernel;
  Thread& thread;
  Process& process;
  Tracee& tracee;
  const Tid self;
  const Syscall made;
  const Instant began;
  Effort effort = Effort::bookkeeping;
  std::string text;                                         // Once a trace has shown it.
  size_t line = 0;                                          // Likewise.
  std::vector<std::pair<std::string, std::string>> fields;  // For a trace to show with its result.

 private:
  std::vector<std::function<Return(const Return&)>> steps_;
  std::function<bool()> is_over_;
};

size_t size_of(const std::vector<Buffer>& buffers);

}  // namespace timersim::exec
