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

using Kind = StandIn::Kind;

// The one that the first argument is, if any.
std::shared_ptr<StandIn> stand_in_of(const Call& call) {
  const auto found = call.process.stand_ins.find(call.argument<int>(0));
  return found != call.process.stand_ins.end() ? found->second : nullptr;
}

constexpr int kDescriptorFlags = kNonBlocking | kCloseOnExec;

Return open_eventfd(Call& call, int flags, Kind kind, Descriptor model) {
  const Return made = from_raw(call.tracee.perform({SYS_eventfd2, {0, unsigned(flags)}}));
  if (!made) return made;
  const auto stand_in = std::make_shared<StandIn>(call.process.real, *made, kind, model);
  if (!stand_in->file.is_open()) {
    call.tracee.perform({SYS_close, {static_cast<uint64_t>(*made)}});
    return call.refuse(name_of(call.made) + " where pidfd_getfd fails", EMFILE);
  }
  replace_descriptor(call, static_cast<int>(*made), stand_in);
  return made;
}

// For a file that the model has just made. The real descriptor keeps kDescriptorFlags, since the
// program can change them.
Return open_stand_in(Call& call, int flags, Kind kind, const Result<Descriptor>& model) {
  if (!model) return fail(model.error());
  const Return opened = open_eventfd(call, flags, kind, *model);
  if (!opened) std::ignore = call.kernel.close(call.self, *model);
  return opened;
}

// The model's descriptor for the first argument. If that is none of the model's files, one that is
// refused in the same way.
Descriptor model_file_of(const Call& call) {
  constexpr Descriptor kNotOpen{-2};
  constexpr Descriptor kOfAnotherKind{0};
  if (const auto stand_in = stand_in_of(call)) return stand_in->model;
  const bool is_open = !name_of_descriptor(call.tracee.id(), call.argument<int>(0)).empty();
  return is_open ? kOfAnotherKind : kNotOpen;
}

Reply create_timerfd(Call& call) {
  const int flags = call.argument<int>(1);
  return open_stand_in(
      call, flags, Kind::timerfd,
      call.kernel.timerfd_create(call.self, call.clock(0), flags & ~kDescriptorFlags));
}

Reply set_signalfd(Call& call, int flags) {
  if (call.argument(2) != sizeof(uint64_t)) return fail(EINVAL);
  const bool is_new = call.argument<Descriptor>(0) == kNewDescriptor;
  const Result<Descriptor> model =
      call.kernel.signalfd(call.self, is_new ? kNewDescriptor : model_file_of(call),
                           call.in<SignalSet>(1), flags & ~kDescriptorFlags);
  if (is_new) return open_stand_in(call, flags, Kind::signalfd, model);
  return model ? Return(call.argument<int>(0)) : fail(model.error());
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
  call.kernel.read(call.self, stand_in.model, expiries.get());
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
  while (buffer.size - filled >= sizeof(signalfd_siginfo)) {
    const Result<SignalInfo> info = call.kernel.take_from_signalfd(call.self, stand_in.model);
    if (!info) break;
    if (!call.tracee.write(buffer.start + filled, record_of(to_real(call.world, *info)))) {
      return fail(EFAULT);
    }
    filled += sizeof(signalfd_siginfo);
  }
  return filled > 0 ? Return(filled) : fail(kRestartAlways);
}

Reply read_into(Call& call, const std::shared_ptr<StandIn>& stand_in, Buffer buffer) {
  const bool is_timer = stand_in->kind == Kind::timerfd;
  if (buffer.size < (is_timer ? sizeof(int64_t) : sizeof(signalfd_siginfo))) {
    return fail(EINVAL);
  }
  const auto is_ready = [&call, stand_in] {
    return call.kernel.is_readable(call.self, stand_in->model);
  };
  if (!is_ready() && !stand_in->is_blocking()) return fail(EAGAIN);
  if (is_timer) return read_timer(call, *stand_in, buffer);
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
      {SYS_timerfd_create, create_timerfd},
      {SYS_timerfd_settime,
       [](Call& c) -> Reply {
         return from_status(c.kernel.timerfd_settime(c.self, model_file_of(c), c.argument<int>(1),
                                                     c.in<Itimerspec>(2), c.out<Itimerspec>(3)));
       }},
      {SYS_timerfd_gettime,
       [](Call& c) -> Reply {
         c.effort = Effort::poll;
         return from_status(
             c.kernel.timerfd_gettime(c.self, model_file_of(c), c.out<Itimerspec>(1)));
       }},
      {SYS_signalfd, [](Call& c) { return set_signalfd(c, 0); }},
      {SYS_signalfd4, [](Call& c) { return set_signalfd(c, c.argument<int>(3)); }},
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
