#include "tools/exec/deadlock.h"

#include <fmt/format.h>
#include <sys/syscall.h>

#include <tuple>

#include "tools/exec/outside.h"
#include "tools/exec/real/procfs.h"
#include "tools/exec/stand_in.h"
#include "tools/language/encoding.h"
#include "tools/language/format.h"

namespace timersim::exec {
namespace {

std::string describe_descriptors(const Thread& thread) {
  std::string text;
  for (const int descriptor : awaited_descriptors(thread)) {
    const auto found = thread.process.stand_ins.find(descriptor);
    const std::string name = found == thread.process.stand_ins.end()
                                 ? name_of_descriptor(thread.tracee.id(), descriptor)
                             : found->second->kind == StandIn::Kind::timerfd ? "a timerfd"
                                                                             : "a signalfd";
    text += fmt::format("{} descriptor {} ({})", text.empty() ? " for" : " or", descriptor, name);
  }
  return text;
}

std::string describe_object(const Call& call) {
  switch (call.made.number) {
    case SYS_pause:
    case SYS_rt_sigsuspend: return " for a signal";
    case SYS_rt_sigtimedwait: {
      const In<SignalSet> wanted = call.in<SignalSet>(0);
      return " for " +
             format_signal_set(wanted.is_readable() ? *wanted : SignalSet{}, call.kernel.signals());
    }
    case SYS_nanosleep:
    case SYS_clock_nanosleep: return " for a time that will never come";
    case SYS_wait4:
      if (call.argument<pid_t>(0) > 0) return fmt::format(" for process {}", call.argument<int>(0));
      [[fallthrough]];
    case SYS_waitid:
    case SYS_clone:
    case SYS_vfork: return " for a child";
    case SYS_futex:
      return fmt::format(" for the lock, condition, semaphore or thread at {:#x}",
                         call.argument(0));
    default: return describe_descriptors(call.thread);
  }
}

std::string describe_wait(World& world, const Thread& thread) {
  if (thread.spin == Spin::idle && !thread.process.stopped) return "spins in an idle loop";
  if (thread.process.stopped || !thread.call) return "is stopped, and waits for SIGCONT";
  std::string text = "waits in " + name_of(thread.call->made) + describe_object(*thread.call);
  std::optional<SignalSet> held;
  std::ignore = world.kernel.sigpending(thread.id, &held);
  if (held->empty()) return text;
  return text + "; pending but blocked: " + format_signal_set(*held, world.kernel.signals());
}

}  // namespace

std::string describe_deadlock(World& world) {
  std::string report = "deadlock at " + format_time(world.kernel.now()) +
                       ": every thread is waiting, and no timer can wake one";
  for (const auto& [id, thread] : world.threads) {
    const pid_t real = thread.tracee.id();
    const std::string which = real == thread.process.real ? "" : fmt::format("thread {} of ", real);
    report += "\n  " + printable(fmt::format("{}process {} ({}) {}", which, thread.process.real,
                                             command_of(real), describe_wait(world, thread)));
  }
  return report;
}

}  // namespace timersim::exec
