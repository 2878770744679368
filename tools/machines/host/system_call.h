// Makes a real system call with the values that the model's kernel takes:
//
//   system_call(SYS_timer_gettime, in.timer(0), out.itimerspec())
//
// An In or an OutputPointer becomes the address of a C structure, NULL or an unmapped address. For
// a new type, add a CForm. Nothing here allocates.
#pragma once

#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <span>

#include "tools/checker/call_outputs.h"

namespace timersim {

// Unmapped on every Linux.
inline void* const kBadAddress = reinterpret_cast<void*>(8);  // NOLINT(performance-no-int-to-ptr)
// The size of the kernel's sigset_t, which is smaller than the C library's.
inline constexpr size_t kSetSize = sizeof(uint64_t);

// ---- The C form of each type: to_c() if calls read it, and from_c() if they write it ----

template <typename T>
struct CForm {
  using Type = T;
  static T from_c(T same) { return same; }
};

template <>
struct CForm<Timespec> {
  using Type = timespec;
  static timespec to_c(Timespec time) { return {time.seconds, time.fraction}; }
  static Timespec from_c(timespec time) { return {time.tv_sec, time.tv_nsec}; }
};

template <>
struct CForm<Timeval> {
  using Type = timeval;
  static timeval to_c(Timeval time) { return {time.seconds, time.fraction}; }
  static Timeval from_c(timeval time) { return {time.tv_sec, time.tv_usec}; }
};

template <typename Time>
struct CForm<SplitSetting<Time>> {
  using Type = std::conditional_t<std::is_same_v<Time, Timespec>, itimerspec, itimerval>;
  static Type to_c(const SplitSetting<Time>& setting) {
    return {.it_interval = CForm<Time>::to_c(setting.interval),
            .it_value = CForm<Time>::to_c(setting.value)};
  }
  static SplitSetting<Time> from_c(const Type& setting) {
    return {CForm<Time>::from_c(setting.it_value), CForm<Time>::from_c(setting.it_interval)};
  }
};

template <>
struct CForm<SignalSet> {
  using Type = uint64_t;
  static uint64_t to_c(SignalSet set) { return static_cast<uint64_t>(set.bits()); }
  static SignalSet from_c(uint64_t bits) { return SignalSet::from_bits(bits); }
};

template <>
struct CForm<SignalEvent> {
  using Type = sigevent;
  static sigevent to_c(const SignalEvent& event) {
    sigevent result{};
    result.sigev_notify = static_cast<int>(event.notify);
    result.sigev_signo = event.signal;
    result.sigev_value = std::bit_cast<sigval>(event.value);
    result._sigev_un._tid = number_of(event.thread);
    return result;
  }
};

template <>
struct CForm<SignalInfo> {
  using Type = siginfo_t;
  static SignalInfo from_c(const siginfo_t& info) {
    SignalInfo result{info.si_signo, static_cast<SignalCode>(info.si_code)};
    if (info.si_code == SI_TIMER) {
      result.timer = info.si_timerid;
      result.overrun = info.si_overrun;
    }
    if (info.si_code == SI_TIMER || info.si_code == SI_QUEUE) {
      result.value = std::bit_cast<int64_t>(info.si_value);
    }
    return result;
  }
};

template <>
struct CForm<SignalAction> {
  // The kernel's struct sigaction, on x86-64 and arm64.
  struct Type {
    uintptr_t handler;
    uint64_t flags;
    uintptr_t restorer;
    uint64_t mask;
  };
  static SignalAction from_c(const Type& action) {
    return {Handler{action.handler}, static_cast<uint32_t>(action.flags),
            SignalSet::from_bits(action.mask)};
  }
};

template <>
struct CForm<ExitStatus> {
  using Type = int;
  static ExitStatus from_c(int status) {
    return WIFSIGNALED(status) ? ExitStatus{.signal = WTERMSIG(status)}
                               : ExitStatus{.code = WEXITSTATUS(status)};
  }
};

template <>
struct CForm<CpuUsage> {
  using Type = rusage;
  static CpuUsage from_c(const rusage& usage) {
    return {CForm<Timeval>::from_c(usage.ru_utime).duration(),
            CForm<Timeval>::from_c(usage.ru_stime).duration()};
  }
};

// ---- One argument, for the length of a call ----

// A number, an enumeration or an address.
template <typename T>
class SyscallArgument {
 public:
  explicit SyscallArgument(T value) : value_(value) {}

  auto word() const {
    if constexpr (std::is_pointer_v<T> || std::is_null_pointer_v<T>) {
      return static_cast<const void*>(value_);
    } else {
      return static_cast<int64_t>(value_);
    }
  }

 private:
  T value_;
};

template <typename T>
class SyscallArgument<In<T>> {
 public:
  explicit SyscallArgument(const In<T>& input) : input_(input) {
    if (input.is_readable()) buffer_ = CForm<T>::to_c(*input);
  }

  const void* word() const {
    return input_.is_readable() ? &buffer_ : input_.is_null() ? nullptr : kBadAddress;
  }

 private:
  const In<T>& input_;
  mutable typename CForm<T>::Type buffer_{};  // ppoll and pselect write the time left here.
};

// A call may write and yet fail, or succeed without writing. To tell, the buffer starts with every
// bit set, which is no valid time, id, status or set of signals.
template <typename T>
class SyscallArgument<OutputPointer<T>> {
 public:
  explicit SyscallArgument(OutputPointer<T> output) : output_(output) {
    std::memset(&buffer_, static_cast<int>(kUnwritten), sizeof buffer_);
  }
  SyscallArgument(const SyscallArgument&) = delete;
  SyscallArgument& operator=(const SyscallArgument&) = delete;
  ~SyscallArgument() {
    const auto bytes = std::as_bytes(std::span(&buffer_, 1));
    if (std::ranges::all_of(bytes, [](std::byte one) { return one == kUnwritten; })) return;
    *output_.target = CForm<T>::from_c(buffer_);
  }

  void* word() {
    if (output_.kind == Pointer::good) return &buffer_;
    return output_.kind == Pointer::null ? nullptr : kBadAddress;
  }

 private:
  static constexpr std::byte kUnwritten{0xff};

  OutputPointer<T> output_;
  typename CForm<T>::Type buffer_;
};

// ---- The call ----

// For a C function that gives -1 and sets errno when it fails.
inline Result<int64_t> or_errno(int64_t result) {
  if (result == -1) return fail(errno);
  return result;
}

template <typename... Arguments>
Result<int64_t> system_call(int number, const Arguments&... arguments) {
  return or_errno(syscall(number, SyscallArgument<Arguments>(arguments).word()...));
}

}  // namespace timersim
