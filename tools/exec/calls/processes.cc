// fork, clone, exec and exit. Each is done in both kernels.
#include <sched.h>
#include <sys/syscall.h>

#include <algorithm>

#include "tools/exec/calls/services.h"
#include "tools/exec/stand_in.h"
#include "tools/exec/world.h"

namespace timersim::exec {
namespace {

// Only the child's exec or end, or the caller's death, ends the wait.
Reply await_vfork(Call& call, Process& child) {
  child.borrows_memory = true;
  call.then([&call](const Return& /*waited*/) { return from_raw(call.tracee.await_result()); });
  const auto is_released = [&processes = call.world.processes, id = child.id] {
    return !processes.contains(id) || !processes.at(id).borrows_memory;
  };
  return call.wait({.is_over = is_released, .mask = call.kernel.signals().all});
}

Thread& add_child_process(Call& call, pid_t real, uint64_t flags) {
  const auto exit_signal = static_cast<Signal>(flags & CSIGNAL);
  Thread& child =
      call.world.add_process(real, call.kernel.fork(call.self, exit_signal), &call.process);
  child.process.is_clone = exit_signal != SIGCHLD;
  if ((flags & (CLONE_VM | CLONE_VFORK)) == CLONE_VM) {
    use_real_futexes(call.world);
    child.process.checks_leaks = (flags & CLONE_UNTRACED) != 0;
  }
  return child;
}

Reply clone_with(Call& call, const Syscall& real, uint64_t flags) {
  const Return made = from_raw(call.tracee.begin_clone(real));
  if (!made) return made;
  const auto id = static_cast<pid_t>(*made);
  Thread& child =
      (flags & CLONE_THREAD) != 0
          ? call.world.add_thread(id, call.kernel.create_thread(call.self), call.process)
          : add_child_process(call, id, flags);
  if ((flags & CLONE_FILES) != 0) child.files = call.thread.files;
  child.has_sticky_timeouts = call.thread.has_sticky_timeouts;
  call.kernel.compute(child.id, 0_ns, CpuMode::user);
  if ((flags & CLONE_VFORK) != 0) return await_vfork(call, child.process);
  return from_raw(call.tracee.await_result());
}

Reply clone(Call& call) {
  const uint64_t flags = call.argument(0);
  Syscall real = call.made;
  real.arguments[0] &= ~uint64_t{CLONE_UNTRACED};
  if ((flags & CLONE_THREAD) != 0) return clone_with(call, real, flags);
  if ((flags & (CLONE_PARENT | CLONE_SIGHAND | CLONE_NEWPID)) != 0) {
    return call.refuse("clone of a process with CLONE_PARENT, CLONE_SIGHAND or CLONE_NEWPID",
                       EINVAL);
  }
  // The model sends the exit signal. A real SIGCHLD is never seen.
  real.arguments[0] = (real.arguments[0] & ~uint64_t{CSIGNAL}) | SIGCHLD;
  return clone_with(call, real, flags);
}

Reply execute(Call& call) {
  const Return result = call.perform();
  if (!result) return result;
  Thread& thread = call.thread;
  auto& threads = call.world.threads;
  auto entry = threads.extract(thread.id);
  std::erase_if(threads, [&](const auto& other) { return &other.second.process == &call.process; });
  entry.key() = thread.id = call.kernel.exec(call.self);
  threads.insert(std::move(entry));

  thread.frames.clear();
  thread.files = std::make_shared<OpenFiles>();
  call.process.borrows_memory = call.process.is_clone = call.process.checks_leaks = false;
  call.process.attachments.clear();
  call.world.stirred = true;
  forget_closed_descriptors(call);
  call.world.prepare_program(thread);
  return fail(kJustReturn);
}

// The real process is killed when the model reports its end.
Reply exit_process(Call& call) {
  call.kernel.exit(call.self, call.argument<int>(0));
  return std::nullopt;
}

Reply exit_thread(Call& call) {
  const bool is_last = std::ranges::none_of(call.world.threads, [&](const auto& entry) {
    return &entry.second.process == &call.process && entry.first != call.self;
  });
  if (is_last) return exit_process(call);
  call.tracee.exit();
  call.thread.exited = true;
  call.world.stirred = true;
  call.kernel.exit_thread(call.self);
  return std::nullopt;
}

// Signals carry their sender's real user.
Reply change_user(Call& call) {
  const Return result = call.perform();
  call.process.user = real_user_of(call.tracee.id());
  return result;
}

}  // namespace

Services process_services() {
  return {
      {SYS_clone, clone},
      {SYS_fork, [](Call& c) { return clone_with(c, c.made, SIGCHLD); }},
      {SYS_vfork, [](Call& c) { return clone_with(c, c.made, CLONE_VFORK | SIGCHLD); }},
      {SYS_clone3, [](Call&) -> Reply { return fail(ENOSYS); }},  // C libraries then use clone.
      {SYS_execve, execute},
      {SYS_execveat, execute},
      {SYS_exit, exit_thread},
      {SYS_exit_group, exit_process},
      {SYS_setuid, change_user},
      {SYS_setreuid, change_user},
      {SYS_setresuid, change_user},
  };
}

}  // namespace timersim::exec
