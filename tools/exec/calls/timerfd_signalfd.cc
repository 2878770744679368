// The calls that make, set and read those two kinds of descriptor.
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <sys/uio.h>

#include <bit>
#include <tuple>

#include "tools/exec/calls/services.h"
#include "tools/exec/stand_in.h"

namespace timersim::exec {
namespace {

template <typename T>
std::string bytes_of(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

constexpr int kDescriptorFlags = kNonBlocking | kCloseOnExec;

Return open_real_timerfd(Call& call, int flags, StandIn::Kind kind, Descriptor model) {
  const Return made =
      from_raw(call.tracee.perform({SYS_timerfd_create, {CLOCK_MONOTONIC, unsigned(flags)}}));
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
Return open_stand_in(Call& call, int flags, StandIn::Kind kind, const Result<Descriptor>& model) {
  if (!model) return fail(model.error());
  const Return opened = open_real_timerfd(call, flags, kind, *model);
  if (!opened) std::ignore = call.kernel.close(call.self, *model);
  return opened;
}

// The model's descriptor for the first argument. If that is none of the model's files, one that is
// refused in the same way.
Descriptor model_file_of(const Call& call) {
  constexpr Descriptor kNotOpen{-2};
  constexpr Descriptor kOfAnotherKind{0};
  if (const auto stand_in = stand_in_of(call)) return stand_in->model;
  const OpenFile* const file = file_at(call.thread, call.argument<int>(0));
  if (file != nullptr) note_stray_stand_in(call.world, *file);
  return file != nullptr ? kOfAnotherKind : kNotOpen;
}

Reply create_timerfd(Call& call) {
  const int flags = call.argument<int>(1);
  return open_stand_in(
      call, flags, StandIn::Kind::timerfd,
      call.kernel.timerfd_create(call.self, call.clock(0), flags & ~kDescriptorFlags));
}

Reply set_signalfd(Call& call, int flags) {
  if (call.argument(2) != sizeof(uint64_t)) return fail(EINVAL);
  const bool is_new = call.argument<Descriptor>(0) == kNewDescriptor;
  const Result<Descriptor> model =
      call.kernel.signalfd(call.self, is_new ? kNewDescriptor : model_file_of(call),
                           call.in<SignalSet>(1), flags & ~kDescriptorFlags);
  if (is_new) return open_stand_in(call, flags, StandIn::Kind::signalfd, model);
  return model ? Return(call.argument<int>(0)) : fail(model.error());
}

Reply read_timer(Call& call, const StandIn& stand_in, const std::vector<Buffer>& buffers,
                 bool blocks) {
  const auto expiries = std::make_shared<std::optional<int64_t>>();
  call.then([=, &call](const Return& result) -> Return {
    if (result == 0 && !blocks) return fail(EAGAIN);
    if (!*expiries) return result;
    call.fields.emplace_back("count", std::to_string(**expiries));
    return call.scatter(buffers, bytes_of(**expiries));
  });
  call.kernel.read(call.self, stand_in.model, expiries.get());
  return std::nullopt;
}

signalfd_siginfo record_of(const siginfo_t& info) {
  signalfd_siginfo record = {
      .ssi_signo = unsigned(info.si_signo), .ssi_errno = info.si_errno, .ssi_code = info.si_code};
  const bool from_timer = info.si_code == SI_TIMER;
  (from_timer ? record.ssi_tid : record.ssi_pid) = info.si_pid;
  (from_timer ? record.ssi_overrun : record.ssi_uid) = info.si_uid;
  (info.si_code > 0 ? record.ssi_status : record.ssi_int) = info.si_int;
  if (info.si_signo == SIGCHLD && info.si_code > 0) {
    record.ssi_utime = info.si_utime;
    record.ssi_stime = info.si_stime;
  }
  if (info.si_code < 0) record.ssi_ptr = std::bit_cast<uint64_t>(info.si_ptr);
  return record;
}

Return take_signals(Call& call, const StandIn& stand_in, const std::vector<Buffer>& buffers) {
  std::string records;
  while (records.size() + sizeof(signalfd_siginfo) <= size_of(buffers)) {
    const Result<SignalInfo> info = call.kernel.take_from_signalfd(call.self, stand_in.model);
    if (!info) break;
    if (records.empty())
      call.fields.emplace_back("signo", call.kernel.signals().name_of(info->signal));
    records += bytes_of(record_of(call.world.signal_details.to_real(*info)));
  }
  return records.empty() ? fail(kRestartAlways) : call.scatter(buffers, records);
}

Reply set_timerfd(Call& call) {
  const Status status =
      call.kernel.timerfd_settime(call.self, model_file_of(call), call.argument<int>(1),
                                  call.in<Itimerspec>(2), call.out<Itimerspec>(3));
  if (const auto stand_in = stand_in_of(call); stand_in && status) stand_in->has_news = true;
  return from_status(status);
}

}  // namespace

Reply read_stand_in(Call& call) {
  const std::shared_ptr<StandIn> stand_in = stand_in_of(call);
  const auto buffers = call.buffers();
  if (!buffers) return fail(buffers.error());
  const bool is_timer = stand_in->kind == StandIn::Kind::timerfd;
  if (size_of(*buffers) < (is_timer ? sizeof(int64_t) : sizeof(signalfd_siginfo))) {
    return size_of(*buffers) == 0 && call.made.number != SYS_read ? Return(0) : fail(EINVAL);
  }
  const auto is_ready = [&call, stand_in] {
    return call.kernel.is_readable(call.self, stand_in->model);
  };
  const bool is_told_not_to_wait =
      call.made.number == SYS_preadv2 && (call.argument(5) & RWF_NOWAIT) != 0;
  const bool blocks = stand_in->is_blocking() && !is_told_not_to_wait;
  if (!blocks && !is_ready()) return fail(EAGAIN);
  call.world.recorder.on_call(call);
  if (is_timer) return read_timer(call, *stand_in, *buffers, blocks);
  return call.when(is_ready, [=, &call] { return take_signals(call, *stand_in, *buffers); });
}

Services stand_in_services() {
  return {
      {SYS_timerfd_create, create_timerfd},
      {SYS_timerfd_settime, set_timerfd},
      {SYS_timerfd_gettime,
       [](Call& c) -> Reply {
         c.effort = Effort::poll;
         return from_status(
             c.kernel.timerfd_gettime(c.self, model_file_of(c), c.out<Itimerspec>(1)));
       }},
      {SYS_signalfd, [](Call& c) { return set_signalfd(c, 0); }},
      {SYS_signalfd4, [](Call& c) { return set_signalfd(c, c.argument<int>(3)); }},
  };
}

}  // namespace timersim::exec
