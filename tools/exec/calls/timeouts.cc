// Real calls that have a time-out: poll, select, epoll, futex, semaphores and message queues. Each
// is made without it, and the model ends it when the time is up.
#include <linux/futex.h>
#include <sys/syscall.h>

#include <memory>

#include "tools/exec/calls/services.h"
#include "tools/exec/outside.h"
#include "tools/exec/real_call.h"

namespace timersim::exec {
namespace {

// Moves a call's time-out and mask out of its arguments, and into the terms of a wait.
class TimedSyscall {
 public:
  TimedSyscall(Call& call, TimedCall kind) : call_(call), terms_(ForeignWait::of(kind)) {}

  TimedSyscall& milliseconds(size_t index) {
    if (const int time = call_.argument<int>(index); time >= 0) terms_.timeout = 1_ms * time;
    real_.arguments[index] = -1;
    return *this;
  }

  TimedSyscall& timespec(size_t index, std::optional<ClockId> absolute_on = {}) {
    const In<Timespec> time = call_.in<Timespec>(index);
    if (time.is_bad() || (time.is_readable() && !time->is_valid())) {
      error_ = time.is_bad() ? EFAULT : EINVAL;
    } else if (time.is_readable()) {
      terms_.timeout = time->duration();
      terms_.absolute_on = absolute_on;
    }
    real_.arguments[index] = 0;
    return *this;
  }

  // select alone carries microseconds over into seconds.
  TimedSyscall& timeval(size_t index) {
    const In<Timeval> time = call_.in<Timeval>(index);
    if (time.is_bad() || (time.is_readable() && (time->seconds < 0 || time->fraction < 0))) {
      error_ = time.is_bad() ? EFAULT : EINVAL;
    } else if (time.is_readable()) {
      terms_.timeout = time->duration();
    }
    real_.arguments[index] = 0;
    return *this;
  }

  template <typename Time>
  TimedSyscall& writing_time_left(size_t index) {
    const auto left = std::make_shared<std::optional<Timespec>>();
    terms_.time_left = left.get();
    call_.then([&call = call_, index, left](const Return& result) {
      if (*left) call.put(index, Time::from((*left)->duration()));
      return result;
    });
    return *this;
  }

  TimedSyscall& mask(size_t index, Address set, uint64_t size) {
    const In<SignalSet> mask = call_.at<SignalSet>(set);
    if (set != 0 && (size != sizeof(uint64_t) || mask.is_bad())) {
      error_ = size != sizeof(uint64_t) ? EINVAL : EFAULT;
    } else if (set != 0) {
      terms_.mask = *mask;
    }
    real_.arguments[index] = 0;
    return *this;
  }
  TimedSyscall& mask(size_t index) {
    return mask(index, call_.argument(index), call_.argument(index + 1));
  }

  // `on_timeout` gives the call's result when the time is up.
  Reply make(Return (*on_timeout)(Call&)) {
    if (error_ != 0) return fail(error_);
    // With no time to wait, the real kernel can do it all.
    const bool only_looks = terms_.timeout == 0_ns && !terms_.absolute_on && !terms_.mask;
    const bool looks_outside = only_looks && watches_outside(call_);
    Reply reply = only_looks ? make_real_call(call_) : make_real_call(call_, real_, terms_);
    call_.then([&call = call_, on_timeout, only_looks, looks_outside](const Return& result) {
      const bool timed_out = result == fail(ETIMEDOUT);
      if (timed_out || (only_looks && result == 0)) call.effort = Effort::poll;
      if (looks_outside && result == 0) call.world.pacer.note_missed_input(call.began);
      return timed_out ? on_timeout(call) : result;
    });
    return reply;
  }

 private:
  Call& call_;
  Syscall real_ = call_.made;
  ForeignWait terms_;
  int error_ = 0;
};

Return none_ready(Call& /*call*/) { return 0; }
Return timed_out(Call& /*call*/) { return fail(ETIMEDOUT); }
Return try_again(Call& /*call*/) { return fail(EAGAIN); }

Return none_selected(Call& call) {
  const std::vector<uint64_t> empty(words_in_descriptor_set(call.tracee, call.argument<int>(0)));
  for (const size_t set : {1, 2, 3}) {
    call.tracee.write(call.argument(set), empty.data(), empty.size() * sizeof(uint64_t));
  }
  return 0;
}

Reply select_with_mask(Call& call) {
  struct Mask {
    Address set;
    uint64_t size;
  };
  const In<Mask> given = call.in<Mask>(5);
  if (given.is_bad()) return fail(EFAULT);
  const Mask mask = given.is_null() ? Mask{} : *given;
  return TimedSyscall(call, TimedCall::select)
      .timespec(4)
      .writing_time_left<Timespec>(4)
      .mask(5, mask.set, mask.size)
      .make(none_selected);
}

Reply futex(Call& call) {
  const int operation = call.argument<int>(1);
  if (call.argument(3) == 0) return make_real_call(call);
  const ClockId clock =
      (operation & FUTEX_CLOCK_REALTIME) != 0 ? ClockId::realtime : ClockId::monotonic;
  TimedSyscall timed(call, TimedCall::futex);
  switch (operation & FUTEX_CMD_MASK) {
    case FUTEX_WAIT: return timed.timespec(3).make(timed_out);
    case FUTEX_LOCK_PI: return timed.timespec(3, ClockId::realtime).make(timed_out);
    case FUTEX_LOCK_PI2:
    case FUTEX_WAIT_BITSET:
    case FUTEX_WAIT_REQUEUE_PI: return timed.timespec(3, clock).make(timed_out);
    default: return make_real_call(call);  // The argument is no time-out.
  }
}

// The clock is the argument after the deadline.
template <size_t Index>
Reply futex_until(Call& call) {
  const auto clock = call.argument<ClockId>(Index + 1);
  if (call.argument(Index) != 0 && clock != ClockId::realtime && clock != ClockId::monotonic) {
    return fail(EINVAL);
  }
  return TimedSyscall(call, TimedCall::futex_vector).timespec(Index, clock).make(timed_out);
}

Reply use_message_queue(Call& call) {
  return TimedSyscall(call, TimedCall::message_queue)
      .timespec(4, ClockId::realtime)
      .make(timed_out);
}

}  // namespace

Services timeout_services() {
  return {
      {SYS_poll,
       [](Call& c) { return TimedSyscall(c, TimedCall::poll).milliseconds(2).make(none_ready); }},
      {SYS_ppoll,
       [](Call& c) {
         return TimedSyscall(c, TimedCall::select)
             .timespec(2)
             .writing_time_left<Timespec>(2)
             .mask(3)
             .make(none_ready);
       }},
      {SYS_select,
       [](Call& c) {
         return TimedSyscall(c, TimedCall::select)
             .timeval(4)
             .writing_time_left<Timeval>(4)
             .make(none_selected);
       }},
      {SYS_pselect6, select_with_mask},
      {SYS_epoll_wait,
       [](Call& c) { return TimedSyscall(c, TimedCall::epoll).milliseconds(3).make(none_ready); }},
      {SYS_epoll_pwait,
       [](Call& c) {
         return TimedSyscall(c, TimedCall::epoll).milliseconds(3).mask(4).make(none_ready);
       }},
      {SYS_epoll_pwait2,
       [](Call& c) {
         return TimedSyscall(c, TimedCall::epoll).timespec(3).mask(4).make(none_ready);
       }},
      {SYS_futex, futex},
      {SYS_futex_waitv, futex_until<3>},
      {kSysFutexWait, futex_until<4>},
      {SYS_semtimedop,
       [](Call& c) { return TimedSyscall(c, TimedCall::semaphore).timespec(3).make(try_again); }},
      {SYS_mq_timedsend, use_message_queue},
      {SYS_mq_timedreceive, use_message_queue},
  };
}

}  // namespace timersim::exec
