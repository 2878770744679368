// Actions, masks, signal waits, and the calls that send signals. None of those is ever made for
// real, so they cannot reach a process outside the run.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <bit>
#include <cstdlib>

#include "tools/exec/calls/services.h"
#include "tools/exec/delivery.h"
#include "tools/exec/real/procfs.h"
#include "tools/exec/real_call.h"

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
  if (raw.is_readable()) {
    const SignalAction action{raw->handler, static_cast<uint32_t>(raw->flags),
                              SignalSet::from_bits(raw->mask)};
    const Status status =
        call.kernel.sigaction(call.self, call.argument<Signal>(0), action, nullptr);
    if (!status) return from_status(status);
  }
  return make_quick_call(call);
}

Reply set_mask(Call& call) {
  return from_status(call.kernel.sigprocmask(call.self, call.argument<MaskChange>(0),
                                             call.in<SignalSet>(1), call.out<SignalSet>(2)));
}

Reply get_pending(Call& call) {
  call.effort = Effort::poll;
  if (call.argument(1) > sizeof(uint64_t)) return fail(EINVAL);
  std::optional<SignalSet> pending;
  if (const Status status = call.kernel.sigpending(call.self, &pending); !status) {
    return from_status(status);
  }
  const uint64_t bits = Layout<SignalSet>::encode(*pending);
  return call.tracee.write(call.argument(0), &bits, call.argument(1)) ? Return(0) : fail(EFAULT);
}

Reply suspend(Call& call) {
  call.kernel.sigsuspend(call.self, call.in<SignalSet>(0));
  return std::nullopt;
}

Reply await_signal(Call& call) {
  const auto encode = [&](const SignalInfo& info) {
    return call.world.signal_details.to_real(info);
  };
  call.kernel.sigtimedwait(call.self, call.in<SignalSet>(0), call.in<Timespec>(2),
                           call.out<SignalInfo>(1, encode));
  return std::nullopt;
}

SignalInfo from_caller(const Call& call, size_t index, SignalCode code) {
  siginfo_t info = {};
  info.si_signo = call.argument<Signal>(index);
  info.si_code = static_cast<int>(code);
  info.si_pid = call.process.real;
  info.si_uid = call.process.user;
  return call.world.signal_details.to_model(info);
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

// With no group, it goes to every other process.
Return send_to_group(Call& call, std::optional<int64_t> group, const SignalInfo& info) {
  Return result = fail(ESRCH);
  for (const auto& [id, process] : call.world.processes) {
    if (group ? getpgid(process.real) != *group : &process == &call.process) continue;
    const Return sent = send(call, process.real, Extent::process, info);
    if (!result) result = sent;
  }
  return result;
}

Reply kill_processes(Call& call) {
  const auto target = int64_t{call.argument<pid_t>(0)};
  const SignalInfo info = from_caller(call, 1, SignalCode::user);
  if (target > 0) return send(call, static_cast<pid_t>(target), Extent::process, info);
  if (target == -1) return send_to_group(call, std::nullopt, info);
  return send_to_group(call, target == 0 ? getpgid(call.process.real) : -target, info);
}

// The signal is argument `index`, and its details the next.
Result<SignalInfo> queued_info(const Call& call, pid_t target, size_t index) {
  const In<siginfo_t> given = call.in<siginfo_t>(index + 1);
  if (!given.is_readable()) return fail(EFAULT);
  siginfo_t info = *given;
  info.si_signo = call.argument<Signal>(index);
  const bool poses_as_kernel = info.si_code >= 0 || info.si_code == SI_TKILL;
  if (poses_as_kernel && target != call.tracee.id()) return fail(EPERM);
  return call.world.signal_details.to_model(info);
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

struct Addressee {
  pid_t id;
  bool is_thread;
};

// By a pidfd, a process's folder in /proc, or one of the numbers that stand for the caller.
Result<Addressee> addressee_of(const Call& call, int descriptor) {
  constexpr int kOwnThread = -10000;
  constexpr int kOwnProcess = -10001;
  if (descriptor == kOwnThread) return Addressee{call.tracee.id(), true};
  if (descriptor == kOwnProcess) return Addressee{call.process.real, false};
  const std::vector<int> ids = descriptor_facts(call.tracee.id(), descriptor, "Pid:");
  if (!ids.empty()) {
    return Addressee{ids[0], (OwnFile(call.process.real, descriptor).flags() & O_EXCL) != 0};
  }
  const std::string name = name_of_descriptor(call.tracee.id(), descriptor);
  const pid_t id = name.starts_with("/proc/") ? std::atoi(&name[name.rfind('/') + 1]) : 0;
  if (name == "/proc/" + std::to_string(id)) return Addressee{id, false};
  return fail(id > 0 && name.ends_with(" (deleted)") ? ESRCH : EBADF);
}

Reply send_by_descriptor(Call& call) {
  enum Scope : uint8_t { kByDescriptorKind = 0, kThread = 1, kProcess = 2, kProcessGroup = 4 };
  const auto scope = call.argument<unsigned>(3);
  if (scope > kProcessGroup || std::popcount(scope) > 1) return fail(EINVAL);
  const Result<Addressee> target = addressee_of(call, call.argument<int>(0));
  if (!target) return fail(target.error());
  const bool to_thread = scope == kThread || (scope == kByDescriptorKind && target->is_thread);
  const In<siginfo_t> given = call.in<siginfo_t>(2);
  if (given.is_readable() && given->si_signo != call.argument<int>(1)) return fail(EINVAL);
  const Result<SignalInfo> info =
      given.is_null() ? from_caller(call, 1, to_thread ? SignalCode::thread_kill : SignalCode::user)
                      : queued_info(call, scope == kProcessGroup ? 0 : target->id, 1);
  if (!info) return fail(info.error());
  if (target->id <= 0) return fail(ESRCH);
  if (scope == kProcessGroup) return send_to_group(call, target->id, *info);
  return send(call, target->id, to_thread ? Extent::thread : Extent::process, *info);
}

}  // namespace

Services signal_services() {
  return {
      {SYS_rt_sigaction, with_set_size<3, set_action>},
      {SYS_rt_sigprocmask, with_set_size<3, set_mask>},
      {SYS_rt_sigpending, get_pending},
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
