// ptrace. A thread can have only one tracer, so the call is refused, with one exception. The leak
// checker of -fsanitize=address starts a helper process that shares the program's memory, stops
// each thread and reads its registers. That much the tracer can do for it.
#include <elf.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>

#include <algorithm>

#include "tools/exec/calls/services.h"
#include "tools/exec/turns.h"

namespace timersim::exec {
namespace {

Return get_register_set(const Call& call, Thread& target) {
  const In<Buffer> room = call.in<Buffer>(3);
  if (call.argument(2) != NT_PRSTATUS) return fail(EINVAL);
  if (!room.is_readable()) return fail(EFAULT);
  const Buffer filled{room->start, std::min(room->size, sizeof(user_regs_struct))};
  const bool is_written = call.tracee.write(filled.start, &target.tracee.registers(), filled.size);
  return is_written && call.put(3, filled) ? Return(0) : fail(EFAULT);
}

Reply trace_thread(Call& call) {
  if (!call.process.checks_leaks) return call.refuse("ptrace", EPERM);
  const int request = call.argument<int>(0);
  Thread* const target = call.world.find_thread(call.argument<pid_t>(1));
  if (target == nullptr || target->process.id != call.process.maker) return fail(ESRCH);
  if (request == PTRACE_ATTACH) {
    if (target->held_by) return fail(EPERM);
    target->held_by = call.process.id;
    return 0;
  }
  if (target->held_by != call.process.id) return fail(ESRCH);
  switch (request) {
    case PTRACE_GETREGS: return call.put(3, target->tracee.registers()) ? Return(0) : fail(EFAULT);
    case PTRACE_GETREGSET: return get_register_set(call, *target);
    case PTRACE_DETACH: release(call.world, *target); return 0;
    default: return call.refuse("ptrace", EIO);
  }
}

}  // namespace

Services leak_checker_services() { return {{SYS_ptrace, trace_thread}}; }

}  // namespace timersim::exec
