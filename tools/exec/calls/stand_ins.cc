// timerfd and signalfd, and the calls on descriptors that have to know of them.
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>

#include <bit>
#include <tuple>

#include "tools/exec/calls/services.h"
#include "tools/exec/delivery.h"
#include "tools/exec/real_call.h"
#include "tools/exec/stand_in.h"

namespace timersim::exec {
namespace {

// The one that the first argument is, if any.
std::shared_ptr<StandIn> stand_in_of(const Call& call) {
  const auto found = call.process.stand_ins.find(call.argument<int>(0));
  return found != call.process.stand_ins.end() ? found->second : nullptr;
}

// Why the first argument will not do.
int fault_of_descriptor(const Call& call) {
  return name_of_descriptor(call.tracee.id(), call.argument<int>(0)).empty() ? EBADF : EINVAL;
}

Return open_stand_in(Call& call, int flags, std::optional<Descriptor> timer, SignalSet signals) {
  if ((flags & ~(kNonBlocking | kCloseOnExec)) != 0) return fail(EINVAL);
  const Return made = from_raw(call.tracee.perform({SYS_eventfd2, {0, unsigned(flags)}}));
  if (!made) return made;
  const auto stand_in = std::make_shared<StandIn>(call.process.real, *made);
  if (!stand_in->file.is_open()) {
    call.tracee.perform({SYS_close, {static_cast<uint64_t>(*made)}});
    return call.refuse(name_of(call.made) + " where pidfd_getfd fails", EMFILE);
  }
  stand_in->timer = timer;
  stand_in->signals = signals;
  replace_descriptor(call, static_cast<int>(*made), stand_in);
  return made;
}

// The real descriptor keeps the flags, since the program can change them.
Reply create_timer_file(Call& call) {
  const int flags = call.argument<int>(1);
  const Result<Descriptor> timer =
      call.kernel.timerfd_create(call.self, call.clock(0), flags & ~(kNonBlocking | kCloseOnExec));
  if (!timer) return fail(timer.error());
  const Return opened = open_stand_in(call, flags, *timer, {});
  if (!opened) std::ignore = call.kernel.close(call.self, *timer);
  return opened;
}

// For a descriptor that is no timerfd, one of the model's that is refused in the same way.
Descriptor timer_of(const Call& call) {
  const auto stand_in = stand_in_of(call);
  if (stand_in && stand_in->timer) return *stand_in->timer;
  return Descriptor{fault_of_descriptor(call) == EBADF ? -1 : 0};
}

Reply open_signal_file(Call& call, int flags) {
  const In<SignalSet> signals = call.in<SignalSet>(1);
  if (call.argument(2) != sizeof(uint64_t)) return fail(EINVAL);
  if (!signals.is_readable()) return fail(EFAULT);
  if (call.argument<int>(0) == -1) return open_stand_in(call, flags, std::nullopt, *signals);
  const auto stand_in = stand_in_of(call);
  if (!stand_in || stand_in->timer) return fail(fault_of_descriptor(call));
  stand_in->signals = *signals;
  return call.argument<int>(0);
}

struct Buffer {
  Address start;
  size_t size;
};

Reply read_timer(Call& call, const StandIn& stand_in, Buffer buffer) {
  const auto expiries = std::make_shared<std::optional<int64_t>>();
  call.then([&call, buffer, expiries, blocks = stand_in.is_blocking()](const Return& result) {
    if (result == 0 && !blocks) return Return(fail(EAGAIN));
    return !*expiries || call.tracee.write(buffer.start, **expiries) ? result : fail(EFAULT);
  });
  call.world.recorder.on_call(call);
  call.kernel.read(call.self, *stand_in.timer, expiries.get());
  return std::nullopt;
}

signalfd_siginfo record_of(const siginfo_t& info) {
  signalfd_siginfo record = {.ssi_signo = unsigned(info.si_signo), .ssi_code = info.si_code};
  const bool from_timer = info.si_code == SI_TIMER;
  (from_timer ? record.ssi_tid : record.ssi_pid) = info.si_pid;
  (from_timer ? record.ssi_overrun : record.ssi_uid) = info.si_uid;
  (info.si_code > 0 ? record.ssi_status : record.ssi_int) = info.si_int;
  if (info.si_code < 0) record.ssi_ptr = std::bit_cast<uint64_t>(info.si_ptr);
  return record;
}

Return take_signals(Call& call, const StandIn& stand_in, Buffer buffer) {
  size_t filled = 0;
  while (buffer.size - filled >= sizeof(signalfd_siginfo) &&
         has_input(call.world, call.thread, stand_in)) {
    std::optional<SignalInfo> info;
    call.kernel.sigtimedwait(call.self, stand_in.signals, Timespec{}, &info);
    if (!info) break;  // It was a stale one of a timer's.
    if (!call.tracee.write(buffer.start + filled, record_of(to_real(call.world, *info)))) {
      return fail(EFAULT);
    }
    filled += sizeof(signalfd_siginfo);
  }
  return filled > 0 ? Return(filled) : fail(kRestartAlways);
}

Reply read_into(Call& call, const std::shared_ptr<StandIn>& stand_in, Buffer buffer) {
  if (buffer.size < (stand_in->timer ? sizeof(int64_t) : sizeof(signalfd_siginfo))) {
    return fail(EINVAL);
  }
  const auto is_ready = [&call, stand_in] { return has_input(call.world, call.thread, *stand_in); };
  if (!is_ready() && !stand_in->is_blocking()) return fail(EAGAIN);
  if (stand_in->timer) return read_timer(call, *stand_in, buffer);
  return call.when(is_ready, [=, &call] { return take_signals(call, *stand_in, buffer); });
}

Reply read_file(Call& call) {
  const auto stand_in = stand_in_of(call);
  if (!stand_in) return make_real_call(call);
  if (call.made.number == SYS_read) {
    return read_into(call, stand_in, {call.argument(1), call.argument(2)});
  }
  const In<Buffer> first = call.in<Buffer>(1);
  return first.is_readable() ? read_into(call, stand_in, *first) : fail(EFAULT);
}

Reply write_file(Call& call) { return stand_in_of(call) ? fail(EINVAL) : make_real_call(call); }

Reply control_file(Call& call) {
  return stand_in_of(call) && call.argument<uint32_t>(1) == _IOW('T', 0, uint64_t)
             ? call.refuse("ioctl with TFD_IOC_SET_TICKS", ENOTTY)
             : make_real_call(call);
}

Reply close_file(Call& call) {
  replace_descriptor(call, call.argument<int>(0), nullptr);
  return make_real_call(call);
}

Reply close_files(Call& call) {
  const Return result = call.perform();
  forget_closed_stand_ins(call);
  call.world.stirred = true;
  return result;
}

Reply duplicate(Call& call) {
  call.then([&call](const Return& copy) {
    if (copy) replace_descriptor(call, static_cast<int>(*copy), stand_in_of(call));
    return copy;
  });
  return make_real_call(call);
}

}  // namespace

Services stand_in_services() {
  return {
      {SYS_timerfd_create, create_timer_file},
      {SYS_timerfd_settime,
       [](Call& c) -> Reply {
         return from_status(c.kernel.timerfd_settime(c.self, timer_of(c), c.argument<int>(1),
                                                     c.in<Itimerspec>(2), c.out<Itimerspec>(3)));
       }},
      {SYS_timerfd_gettime,
       [](Call& c) -> Reply {
         c.effort = Effort::poll;
         return from_status(c.kernel.timerfd_gettime(c.self, timer_of(c), c.out<Itimerspec>(1)));
       }},
      {SYS_signalfd, [](Call& c) { return open_signal_file(c, 0); }},
      {SYS_signalfd4, [](Call& c) { return open_signal_file(c, c.argument<int>(3)); }},
      {SYS_read, read_file},
      {SYS_readv, read_file},
      {SYS_write, write_file},
      {SYS_writev, write_file},
      {SYS_ioctl, control_file},
      {SYS_close, close_file},
      {SYS_close_range, close_files},
      {SYS_dup, duplicate},
      {SYS_dup2, duplicate},
      {SYS_dup3, duplicate},
      {SYS_fcntl,
       [](Call& c) {
         const int command = c.argument<int>(1);
         return command == F_DUPFD || command == F_DUPFD_CLOEXEC ? duplicate(c) : make_real_call(c);
       }},
  };
}

}  // namespace timersim::exec
