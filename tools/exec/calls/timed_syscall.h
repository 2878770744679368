// A real call that has a time-out is made without it, and the model ends it when the time is up.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "tools/exec/outside.h"
#include "tools/exec/real_call.h"

namespace timersim::exec {

// Moves a call's time-out and mask out of its arguments, and into the terms of a wait.
class TimedSyscall {
 public:
  TimedSyscall(Call& call, ForeignWait terms) : call_(call), terms_(std::move(terms)) {}
  TimedSyscall(Call& call, TimedCall kind) : TimedSyscall(call, ForeignWait::of(kind)) {}

  TimedSyscall& milliseconds(size_t index) {
    if (const int time = call_.argument<int>(index); time >= 0) terms_.timeout = 1_ms * time;
    real_.call.arguments[index] = -1;
    return *this;
  }

  TimedSyscall& timespec(size_t index, std::optional<ClockId> absolute_on = {}) {
    terms_.absolute_on = absolute_on;
    return time_out_after(index, call_.in<Timespec>(index));
  }

  // select alone carries microseconds over into seconds.
  TimedSyscall& timeval(size_t index) {
    const In<Timeval> time = call_.in<Timeval>(index);
    if (!time.is_readable()) return time_out_after(index, time);
    Timeval carried{0, time->fraction % Timeval::kPerSecond};
    if (__builtin_add_overflow(time->seconds, time->fraction / Timeval::kPerSecond,
                               &carried.seconds)) {
      error_ = EINVAL;
    }
    return time_out_after<Timeval>(index, carried);
  }

  // With sticky time-outs Linux writes nothing back, and so cannot restart the call either.
  template <typename Time>
  TimedSyscall& writing_time_left(size_t index) {
    if (call_.thread.has_sticky_timeouts) {
      if (terms_.timeout) terms_.restart = ForeignWait::Restart::never;
      return *this;
    }
    // A call that never waits has it all left. That shows when select has carried microseconds.
    const auto left = std::make_shared<std::optional<Timespec>>();
    if (terms_.timeout > 0_ns) *left = Timespec::from(*terms_.timeout);
    terms_.time_left = left.get();
    call_.then([&call = call_, index, left](const Return& result) {
      if (*left) call.put(index, Time::from((*left)->duration()));
      return result;
    });
    return *this;
  }

  // The set's size is the next argument.
  TimedSyscall& mask(size_t index) {
    return mask(index, {call_.argument(index), call_.argument(index + 1)});
  }
  // The argument points to the set's address and size.
  TimedSyscall& indirect_mask(size_t index) {
    const In<Buffer> given = call_.in<Buffer>(index);
    if (given.is_bad()) error_ = EFAULT;
    return mask(index, given.is_readable() ? *given : Buffer{});
  }
  // For epoll, which with no time to wait does not look for signals.
  TimedSyscall& unmasked_unless_it_waits() {
    if (terms_.timeout == 0_ns) terms_.mask.reset();
    return *this;
  }

  // See RealCall.
  TimedSyscall& put_off_until(std::function<bool()> is_worth_making,
                              std::optional<RealCall::FutexWait> futex = {}) {
    real_.is_worth_making = std::move(is_worth_making);
    real_.futex = futex;
    return *this;
  }

  // `on_timeout` gives the call's result when the time is up.
  Reply make(Return (*on_timeout)(Call&)) {
    if (error_ != 0) return fail(error_);
    // With no time to wait, the real kernel can do it all.
    const bool only_looks =
        terms_.timeout == 0_ns && !terms_.absolute_on && !terms_.mask && !real_.is_worth_making;
    const Reply reply = only_looks ? make_real_call(call_) : make_real_call(call_, real_, terms_);
    const bool has_no_time = terms_.timeout == 0_ns;
    call_.then([&call = call_, on_timeout, only_looks, has_no_time](const Return& result) {
      const bool timed_out = result == fail(ETIMEDOUT);
      if (timed_out || (only_looks && result == 0)) {
        call.effort = Effort::poll;
        if (has_no_time) note_missed_input(call);
      }
      return timed_out ? on_timeout(call) : result;
    });
    return reply;
  }

  static Return none_ready(Call& /*call*/) { return 0; }
  static Return timed_out(Call& /*call*/) { return fail(ETIMEDOUT); }

 private:
  template <typename Time>
  TimedSyscall& time_out_after(size_t index, const In<Time>& time) {
    if (time.is_bad() || (time.is_readable() && !time->is_valid())) {
      error_ = time.is_bad() ? EFAULT : EINVAL;
    } else if (time.is_readable()) {
      terms_.timeout = time->duration();
    }
    real_.call.arguments[index] = 0;
    return *this;
  }

  TimedSyscall& mask(size_t index, Buffer set) {
    const In<SignalSet> mask = call_.at<SignalSet>(set.start);
    if (set.start != 0 && (set.size != sizeof(uint64_t) || mask.is_bad())) {
      error_ = set.size != sizeof(uint64_t) ? EINVAL : EFAULT;
    } else if (set.start != 0) {
      terms_.mask = *mask;
    }
    real_.call.arguments[index] = 0;
    return *this;
  }

  Call& call_;
  RealCall real_{call_.made};
  ForeignWait terms_;
  int error_ = 0;
};

}  // namespace timersim::exec
