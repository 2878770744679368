// Actions, masks, signal waits, and the calls that send signals. None of those is ever made for
// real, so they cannot reach a process outside the run.
#include <sys/syscall.h>
#include <unistd.h>

#include <tuple>

#include "tools/exec/calls/services.h"
#include "tools/exec/delivery.h"
#include "tools/exec/real/procfs.h"

namespace timersim::exec {
namespace {

using Extent = Kernel::Extent;

template <size_t SizeIndex, Reply (*Serve)(Call&)>
Reply with_set_size(Call& call) {
  return call.argument(SizeIndex) == sizeof(uint64_t) ? Serve(call) : fail(EINVAL);
}

// The real kernel is told too, since it builds the handlers' frames. It also gives the old action.
Reply set_action(Call& call) {
  struct RawAction {
    Handler handler;
    uint64_t flags;
    Address restorer;
    uint64_t mask;
  };
  const In<RawAction> raw = call.in<RawAction>(1);
  const Return result = call.perform();
  if (raw.is_readable() && (result || result.error() == EFAULT)) {
    const SignalAction action{raw->handler, static_cast<uint32_t>(raw->flags),
                              SignalSet::from_bits(raw->mask)};
    std::ignore = call.kernel.sigaction(call.self, call.argument<Signal>(0), action, nullptr);
  }
  return result;
}

Reply set_mask(Call& call) {
  return from_status(call.kernel.sigprocmask(call.self, call.argument<MaskChange>(0),
                                             call.in<SignalSet>(1), call.out<SignalSet>(2)));
}

Reply get_pending(Call& call) {
  call.effort = Effort::poll;
  return from_status(call.kernel.sigpending(call.self, call.out<SignalSet>(0)));
}

Reply suspend(Call& call) {
  call.kernel.sigsuspend(call.self, call.in<SignalSet>(0));
  return std::nullopt;
}

Reply await_signal(Call& call) {
  const auto encode = [&](const SignalInfo& info) { return to_real(call.world, info); };
  call.kernel.sigtimedwait(call.self, call.in<SignalSet>(0), call.in<Timespec>(2),
                           call.out<SignalInfo>(1, encode));
  return std::nullopt;
}

SignalInfo from_caller(const Call& call, size_t index, SignalCode code) {
  return {.signal = call.argument<Signal>(index), .code = code, .sender = call.process.real};
}

// A process outside the run is treated as another user's.
Return send(Call& call, pid_t target, Extent extent, const SignalInfo& info) {
  if (info.signal == 0) call.effort = Effort::poll;
  const Tid id = call.world.model_id(target);
  const Status status = call.kernel.post_signal(id, extent, info);
  const bool is_foreign = id == World::kNobody && state_of(target) != '\0';
  return is_foreign ? fail(EPERM) : from_status(status);
}

Return send_to_thread(Call& call, pid_t process, pid_t thread, const SignalInfo& info) {
  if (process <= 0 || thread <= 0) return fail(EINVAL);
  const auto found = call.world.threads.find(call.world.model_id(thread));
  if (found != call.world.threads.end() && found->second.process.real != process) {
    return fail(ESRCH);
  }
  return send(call, thread, Extent::thread, info);
}

Reply kill_processes(Call& call) {
  const auto target = int64_t{call.argument<pid_t>(0)};
  const SignalInfo info = from_caller(call, 1, SignalCode::user);
  if (target > 0) return send(call, static_cast<pid_t>(target), Extent::process, info);
  const int64_t group = target == 0 ? getpgid(call.process.real) : -target;
  Return result = fail(ESRCH);
  for (const auto& [id, process] : call.world.processes) {
    if (target == -1 ? &process == &call.process : getpgid(process.real) != group) continue;
    const Return sent = send(call, process.real, Extent::process, info);
    if (!result) result = sent;
  }
  return result;
}

// The signal is argument `index`, and its details the next.
Result<SignalInfo> queued_info(const Call& call, pid_t target, size_t index) {
  const In<siginfo_t> given = call.in<siginfo_t>(index + 1);
  if (!given.is_readable()) return fail(EFAULT);
  siginfo_t info = *given;
  info.si_signo = call.argument<Signal>(index);
  const bool poses_as_kernel = info.si_code >= 0 || info.si_code == SI_TKILL;
  if (poses_as_kernel && target != call.tracee.id()) return fail(EPERM);
  return to_model(info);
}

Reply queue_to_process(Call& call) {
  const auto target = call.argument<pid_t>(0);
  const Result<SignalInfo> info = queued_info(call, target, 1);
  return info ? send(call, target, Extent::process, *info) : fail(info.error());
}

Reply queue_to_thread(Call& call) {
  const auto target = call.argument<pid_t>(1);
  const Result<SignalInfo> info = queued_info(call, target, 2);
  return info ? send_to_thread(call, call.argument<pid_t>(0), target, *info) : fail(info.error());
}

Reply send_by_descriptor(Call& call) {
  const std::vector<int> target = descriptor_facts(call.tracee.id(), call.argument<int>(0), "Pid:");
  if (target.empty()) return fail(EBADF);
  if (call.argument<unsigned>(3) != 0) return fail(EINVAL);
  const Result<SignalInfo> info = call.argument(2) == 0 ? from_caller(call, 1, SignalCode::user)
                                                        : queued_info(call, target[0], 1);
  return info ? send(call, target[0], Extent::process, *info) : fail(info.error());
}

}  // namespace

Services signal_services() {
  return {
      {SYS_rt_sigaction, with_set_size<3, set_action>},
      {SYS_rt_sigprocmask, with_set_size<3, set_mask>},
      {SYS_rt_sigpending, with_set_size<1, get_pending>},
      {SYS_rt_sigsuspend, with_set_size<1, suspend>},
      {SYS_rt_sigtimedwait, with_set_size<3, await_signal>},
      {SYS_rt_sigreturn, return_from_handler},
      {SYS_kill, kill_processes},
      {SYS_rt_sigqueueinfo, queue_to_process},
      {SYS_rt_tgsigqueueinfo, queue_to_thread},
      {SYS_pidfd_send_signal, send_by_descriptor},
      {SYS_pause,
       [](Call& c) -> Reply {
         c.kernel.pause(c.self);
         return std::nullopt;
       }},
      {SYS_tkill,
       [](Call& c) -> Reply {
         if (c.argument<pid_t>(0) <= 0) return fail(EINVAL);
         return send(c, c.argument<pid_t>(0), Extent::thread,
                     from_caller(c, 1, SignalCode::thread_kill));
       }},
      {SYS_tgkill,
       [](Call& c) -> Reply {
         return send_to_thread(c, c.argument<pid_t>(0), c.argument<pid_t>(1),
                               from_caller(c, 2, SignalCode::thread_kill));
       }},
  };
}

}  // namespace timersim::exec
