// fork, clone, exec, exit and limits. Each is done in both kernels.
#include <sched.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include <algorithm>
#include <tuple>

#include "tools/exec/calls/services.h"
#include "tools/exec/real/launch.h"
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

Reply clone_with(Call& call, const Syscall& real, uint64_t flags) {
  const Return made = from_raw(call.tracee.begin_clone(real));
  if (!made) return made;
  const auto id = static_cast<pid_t>(*made);
  Thread& child =
      (flags & CLONE_THREAD) != 0
          ? call.world.add_thread(id, call.kernel.create_thread(call.self), call.process)
          : call.world.add_process(id, call.kernel.fork(call.self), &call.process);
  call.kernel.compute(child.id, 0_ns, CpuMode::user);
  if ((flags & CLONE_VFORK) != 0) return await_vfork(call, child.process);
  return from_raw(call.tracee.await_result());
}

Reply clone(Call& call) {
  const uint64_t flags = call.argument(0);
  if ((flags & CLONE_THREAD) == 0 && (flags & (CLONE_PARENT | CLONE_SIGHAND)) != 0) {
    return call.refuse("clone of a process with CLONE_PARENT or CLONE_SIGHAND", EINVAL);
  }
  Syscall traced = call.made;
  traced.arguments[0] &= ~uint64_t{CLONE_UNTRACED};
  return clone_with(call, traced, flags);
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
  call.process.borrows_memory = false;
  call.world.stirred = true;
  forget_closed_stand_ins(call);
  prepare_program(call.tracee);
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

// The resource is argument `index`, and its new limit the next.
Reply set_limit(Call& call, pid_t process, size_t index) {
  const int resource = call.argument<int>(index);
  const In<rlimit> limit = call.in<rlimit>(index + 1);
  if (resource == RLIMIT_CPU && limit.is_readable() && limit->rlim_cur != RLIM_INFINITY) {
    return call.refuse(name_of(call.made) + " with RLIMIT_CPU", EINVAL);
  }
  const Return result = call.perform();
  const Tid owner = process == 0 ? call.self : call.world.model_id(process);
  if (result && resource == RLIMIT_SIGPENDING && limit.is_readable() &&
      call.kernel.is_alive(owner)) {
    std::ignore = call.kernel.setrlimit(owner, Resource::pending_signals, limit->rlim_cur);
  }
  return result;
}

}  // namespace

Services process_services() {
  return {
      {SYS_clone, clone},
      {SYS_fork, [](Call& c) { return clone_with(c, c.made, 0); }},
      {SYS_vfork, [](Call& c) { return clone_with(c, c.made, CLONE_VFORK); }},
      {SYS_clone3, [](Call&) -> Reply { return fail(ENOSYS); }},  // C libraries then use clone.
      {SYS_execve, execute},
      {SYS_execveat, execute},
      {SYS_exit, exit_thread},
      {SYS_exit_group, exit_process},
      {SYS_setrlimit, [](Call& c) { return set_limit(c, 0, 0); }},
      {SYS_prlimit64, [](Call& c) { return set_limit(c, c.argument<pid_t>(0), 1); }},
  };
}

}  // namespace timersim::exec
