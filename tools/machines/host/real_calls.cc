#include "tools/machines/host/real_calls.h"

#include <sys/syscall.h>
#include <unistd.h>

#include "tools/checker/call_arguments.h"
#include "tools/machines/host/agent.h"
#include "tools/machines/host/jumps.h"
#include "tools/machines/host/real_clocks.h"
#include "tools/machines/host/real_files.h"
#include "tools/machines/host/real_processes.h"
#include "tools/machines/host/real_signals.h"
#include "tools/machines/host/real_timers.h"
#include "tools/machines/host/system_call.h"

namespace timersim {
namespace {

class RealContext final : public CallContext {
 public:
  int value_of(NameId name) const override {
    return shared_memory().names.at(static_cast<size_t>(name));
  }
  Duration reading_at_start(ClockSource clock) const override {
    return start_of(clock_of(clock)).here;
  }
  Duration reading_now(ClockSource clock) const override { return read_clock(clock_of(clock)); }
};

}  // namespace

// A call goes straight to the kernel where it can, so that the C library neither checks nor reads
// its arguments first. The switch has no default, so that the compiler points out a missing call.
Result<int64_t> make_real_call(const SharedCall& call, Record& record) {
  const RealContext context;
  const CallArguments in(
      std::span(shared_memory().arguments).subspan(call.first_argument, call.argument_count),
      context);
  const OutputPointers out(call.outputs, record.outputs);

  switch (call.id) {
    // ---- Interval timers ----
    case CallId::alarm: return alarm(in.number<uint32_t>(0));
    case CallId::ualarm: return real::ualarm(in.number<uint32_t>(0), in.number<uint32_t>(1));
    case CallId::setitimer:
      return system_call(SYS_setitimer, in.itimer(0), in.itimerval(1), out.itimerval());
    case CallId::getitimer: return system_call(SYS_getitimer, in.itimer(0), out.itimerval());

    // ---- POSIX timers ----
    case CallId::timer_create:
      return real::timer_create(in.clock(0), in.signal_event(1), in.event_function(1), in.timer(2),
                                out.timer());
    case CallId::timer_settime:
      return system_call(SYS_timer_settime, in.timer(0), in.flags(1), in.itimerspec(2, in.timer(0)),
                         out.itimerspec());
    case CallId::timer_gettime:
      return system_call(SYS_timer_gettime, in.timer(0), out.itimerspec());
    case CallId::timer_getoverrun: return system_call(SYS_timer_getoverrun, in.timer(0));
    case CallId::timer_delete: return real::timer_delete(in.timer(0));

    // ---- Descriptors ----
    case CallId::timerfd_create: return real::timerfd_create(in.clock(0), in.flags(1));
    case CallId::timerfd_settime:
      return system_call(SYS_timerfd_settime, own(in.file(0)), in.flags(1),
                         in.itimerspec(2, in.file(0)), out.itimerspec());
    case CallId::timerfd_gettime:
      return system_call(SYS_timerfd_gettime, own(in.file(0)), out.itimerspec());
    case CallId::signalfd:
      return system_call(SYS_signalfd4, own(in.file(0)), in.signal_set(1), kSetSize, in.flags(2));
    case CallId::read: return real::read(in.file(0), call.outputs[0], record.outputs);
    case CallId::close: return system_call(SYS_close, own(in.file(0)));
    case CallId::poll: return real::poll(in.files(0), in.timespec(1), record.outputs);
    case CallId::ppoll:
      return real::ppoll(in.files(0), in.timespec(1), in.signal_set(2), record.outputs);
    case CallId::select: return real::select(in.files(0), in.timeval(1), record.outputs);
    case CallId::pselect:
      return real::pselect(in.files(0), in.timespec(1), in.signal_set(2), record.outputs);

    // ---- Clocks and sleeps ----
    case CallId::clock_gettime:
      return real::clock_gettime(in.clock(0), out.time(), record.outputs.clock_start);
    case CallId::clock_getres: return system_call(SYS_clock_getres, in.clock(0), out.time());
    case CallId::clock_settime:
      // plan_run() skips such a file on a host. This is a second lock, should the first ever fail.
      if (!shared_memory().is_guest) return fail(EPERM);
      return system_call(SYS_clock_settime, in.clock(0), in.timespec(1, in.clock(0)));
    case CallId::adjtimex:
      if (!shared_memory().is_guest) return fail(EPERM);  // The same.
      return real::adjtimex(in.clock_adjustment(0));
    case CallId::nanosleep: return system_call(SYS_nanosleep, in.timespec(0), out.time());
    case CallId::clock_nanosleep:
      return system_call(SYS_clock_nanosleep, in.clock(0), in.flags(1), in.timespec(2, in.clock(0)),
                         out.time());
    case CallId::sleep: return sleep(in.number<uint32_t>(0));
    case CallId::usleep: return or_errno(usleep(in.number<uint32_t>(0)));
    case CallId::pthread_cond_timedwait:
      return real::pthread_cond_timedwait(in.clock(0), *in.timespec(1, in.clock(0)));

    // ---- Signals ----
    case CallId::pause: return or_errno(pause());
    case CallId::sigaction: return real::sigaction(in.signal(0), in.signal_action(1), out.action());
    case CallId::signal:  // The C library's own would not give the handler a signal's details.
      return real::sigaction(in.signal(0), in.restarting_action(1),
                             {Pointer::null, &record.outputs.action});
    case CallId::sigprocmask:
      Landing::of_thread().foresee(in.number<MaskChange>(0), in.signal_set(1));
      return system_call(SYS_rt_sigprocmask, in.number(0), in.signal_set(1), out.signals(),
                         kSetSize);
    case CallId::sigpending: return system_call(SYS_rt_sigpending, out.signals(), kSetSize);
    case CallId::sigsuspend: return system_call(SYS_rt_sigsuspend, in.signal_set(0), kSetSize);
    case CallId::sigwaitinfo:
    case CallId::sigtimedwait:
      return system_call(SYS_rt_sigtimedwait, in.signal_set(0), out.info(), in.timespec(1),
                         kSetSize);
    case CallId::kill: return real::kill(in.number<Pid>(0), in.signal(1));
    case CallId::tgkill: return real::tgkill(in.number<Tid>(0), in.signal(1));
    case CallId::sigqueue: return real::sigqueue(in.number<Pid>(0), in.signal(1), in.number(2));
    case CallId::raise: return or_errno(raise(in.signal(0)));
    case CallId::siglongjmp: return Landing::of_thread().jump(in.number<bool>(0));

    // ---- Processes and threads ----
    case CallId::fork: return or_errno(spawn_process(record.slot));
    case CallId::pthread_create: return or_errno(spawn_thread(record.slot));
    case CallId::exec: return or_errno(replace_program(record));
    case CallId::exit: _exit(in.number<int>(0));
    case CallId::pthread_exit: return real::pthread_exit();
    case CallId::waitpid: return real::waitpid(in.number<Pid>(0), out.status());
    case CallId::setrlimit:
      if (const auto both = in.resource_limit(1))
        return real::setrlimit(in.number<Resource>(0), *both);
      return real::setrlimit(in.number<Resource>(0), in.number<uint64_t>(1));
    case CallId::getrlimit: return real::getrlimit(in.number<Resource>(0), out.limit());
    case CallId::getrusage: return system_call(SYS_getrusage, in.number(0), out.usage());
    case CallId::prctl: return real::prctl(in.number<PrctlOption>(0), in.number(1));
    case CallId::sysconf: return real::sysconf(in.number<SystemLimit>(0));

    // ---- The language's own ----
    case CallId::compute: compute(in.duration(0), in.number<bool>(1)); return 0;
    case CallId::slow_read: return real::slow_read(in.duration(0));
    case CallId::count: return real::count(in.signal(0), record.outputs.count);

    // ---- AIX ----
    case CallId::gettimerid:
    case CallId::reltimerid:
    case CallId::getinterval:
    case CallId::incinterval:
    case CallId::absinterval:
    case CallId::resinc:
    case CallId::resabs: break;
  }
  return fail(ENOSYS);
}

}  // namespace timersim
