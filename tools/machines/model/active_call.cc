#include "tools/machines/model/active_call.h"

#include <algorithm>

#include "kernel/errors.h"

namespace timersim {
namespace {

template <typename T>
Result<int64_t> widen(const Result<T>& result) {
  if (!result) return fail(result.error());
  if constexpr (std::is_void_v<T>) {
    return 0;
  } else {
    return static_cast<int64_t>(*result);
  }
}

}  // namespace

std::optional<Created> ActiveCall::start() {
  immediate_ = make();
  if (!call().creates() || !immediate_ || !*immediate_) return std::nullopt;
  const Type type = call().spec->result;
  const int id = outputs_.created_id(**immediate_);
  const Pid owner = type == Type::thread ? system_.kernel.process_of(Tid{id}) : invocation_.process;
  return Created{type, owner, id, call().binds, call().spec->id == CallId::signalfd};
}

Outcome ActiveCall::finish(const Result<int64_t>& resumed) const {
  if (call().spec->id == CallId::sleep) {
    // The C library's sleep cannot fail: it returns the seconds that nanosleep had left.
    const std::optional<Timespec>& left = outputs_.times[0];
    return outcome_of(call(), !resumed && left ? system_.library.seconds_not_slept(*left) : 0, {});
  }
  if (!ready_) return outcome_of(call(), immediate_.value_or(resumed), outputs_);
  uint64_t places = 0;
  for (size_t i = 0; i < watched_.size(); ++i) {
    if (std::ranges::count(*ready_, watched_[i]) > 0) places |= uint64_t{1} << i;
  }
  CallOutputs outputs = outputs_;
  outputs.ready = places;
  return outcome_of(call(), resumed, outputs);
}

ActiveCall::Immediate ActiveCall::poll(PollRequest::Call which, const CallArguments& in,
                                       In<Timespec> timeout, In<SignalSet> mask) {
  const Descriptors files = in.files(0);
  watched_.assign(files.begin(), files.end());
  system_.kernel.poll(invocation_.thread, {which, watched_, timeout, mask}, &ready_,
                      outputs_.times.data());
  return {};
}

Kernel::Readings ActiveCall::readings(ClockSource clock) const {
  return std::visit([&](auto id) { return system_.kernel.readings(invocation_.thread, id); },
                    clock);
}

// The switch has no default, so that the compiler points out a call that is missing.
ActiveCall::Immediate ActiveCall::make() {
  Kernel& k = system_.kernel;
  CLibrary& libc = system_.library;
  const Tid self = invocation_.thread;
  const CallArguments in({call().arguments.begin(), call().arguments.size()}, *this);
  const OutputPointers out(call().outputs, outputs_);

  switch (call().spec->id) {
    // ---- Interval timers ----
    case CallId::alarm: return k.alarm(self, in.number<uint32_t>(0));
    case CallId::ualarm:
      return widen(k.ualarm(self, in.number<uint32_t>(0), in.number<uint32_t>(1)));
    case CallId::setitimer:
      return widen(k.setitimer(self, in.itimer(0), in.itimerval(1), out.itimerval()));
    case CallId::getitimer: return widen(k.getitimer(self, in.itimer(0), out.itimerval()));

    // ---- POSIX timers ----
    case CallId::timer_create:
      outputs_.timer = in.timer(2);
      return widen(libc.timer_create(self, in.clock(0), in.signal_event(1), in.event_function(1),
                                     out.timer()));
    case CallId::timer_settime:
      return widen(k.timer_settime(self, in.timer(0), in.flags(1), in.itimerspec(2, in.timer(0)),
                                   out.itimerspec()));
    case CallId::timer_gettime: return widen(k.timer_gettime(self, in.timer(0), out.itimerspec()));
    case CallId::timer_getoverrun: return widen(libc.timer_getoverrun(self, in.timer(0)));
    case CallId::timer_delete: return widen(libc.timer_delete(self, in.timer(0)));

    // ---- Descriptors ----
    case CallId::timerfd_create: return widen(k.timerfd_create(self, in.clock(0), in.flags(1)));
    case CallId::timerfd_settime:
      return widen(k.timerfd_settime(self, in.file(0), in.flags(1), in.itimerspec(2, in.file(0)),
                                     out.itimerspec()));
    case CallId::timerfd_gettime:
      return widen(k.timerfd_gettime(self, in.file(0), out.itimerspec()));
    case CallId::signalfd:
      return widen(k.signalfd(self, in.file(0), in.signal_set(1), in.flags(2)));
    case CallId::read: k.read(self, in.file(0), out.count(), out.info()); return {};
    case CallId::close: return widen(k.close(self, in.file(0)));
    case CallId::poll: return poll(PollRequest::Call::poll, in, in.timespec(1), nullptr);
    case CallId::ppoll: return poll(PollRequest::Call::ppoll, in, in.timespec(1), in.signal_set(2));
    case CallId::select:
      return poll(PollRequest::Call::select, in, CLibrary::select_timeout(in.timeval(1)), nullptr);
    case CallId::pselect:
      return poll(PollRequest::Call::pselect, in, in.timespec(1), in.signal_set(2));

    // ---- Clocks and sleeps ----
    case CallId::clock_gettime:
      outputs_.clock_start = reading_at_start(in.clock(0));
      return widen(k.clock_gettime(self, in.clock(0), out.time()));
    case CallId::clock_getres: return widen(k.clock_getres(self, in.clock(0), out.time()));
    case CallId::clock_settime:
      return widen(k.clock_settime(self, in.clock(0), in.timespec(1, in.clock(0))));
    case CallId::adjtimex: return widen(k.adjtimex(self, in.clock_adjustment(0)));
    case CallId::nanosleep: k.nanosleep(self, in.timespec(0), out.time()); return {};
    case CallId::clock_nanosleep:
      k.clock_nanosleep(self, in.clock(0), in.flags(1), in.timespec(2, in.clock(0)), out.time());
      return {};
    case CallId::sleep: k.nanosleep(self, Timespec{in.number(0)}, out.time()); return {};
    case CallId::usleep: k.nanosleep(self, Timespec::from(1_us * in.number(0)), nullptr); return {};
    case CallId::pthread_cond_timedwait:
      k.cond_timedwait(self, in.clock(0), in.timespec(1, in.clock(0)));
      return {};

    // ---- Signals ----
    case CallId::pause: k.pause(self); return {};
    case CallId::sigaction:
      return widen(k.sigaction(self, in.signal(0), in.signal_action(1), out.action()));
    case CallId::signal:
      return widen(k.sigaction(self, in.signal(0), in.restarting_action(1), nullptr));
    case CallId::sigprocmask:
      return widen(k.sigprocmask(self, in.number<MaskChange>(0), in.signal_set(1), out.signals()));
    case CallId::sigpending: return widen(k.sigpending(self, out.signals()));
    case CallId::sigsuspend: k.sigsuspend(self, in.signal_set(0)); return {};
    case CallId::sigwaitinfo:
    case CallId::sigtimedwait:
      k.sigtimedwait(self, in.signal_set(0), in.timespec(1), out.info());
      return {};
    case CallId::kill: return widen(k.kill(self, in.number<Pid>(0), in.signal(1)));
    case CallId::tgkill: return widen(k.tgkill(self, in.number<Tid>(0), in.signal(1)));
    case CallId::sigqueue:
      return widen(k.sigqueue(self, in.number<Pid>(0), in.signal(1), in.number(2)));
    case CallId::raise: return widen(libc.raise(self, in.signal(0)));
    case CallId::siglongjmp: return widen(k.siglongjmp(self, in.number<bool>(0)));

    // ---- Processes and threads ----
    case CallId::fork: return number_of(k.fork(self));
    case CallId::pthread_create: return number_of(k.create_thread(self));
    case CallId::exec: libc.exec(self); return 0;
    case CallId::exit: k.exit(self, in.number<int>(0)); return {};
    case CallId::pthread_exit: k.exit_thread(self); return {};
    case CallId::waitpid: k.waitpid(self, in.number<Pid>(0), out.status()); return {};
    case CallId::setrlimit:
      if (const auto both = in.resource_limit(1)) {
        return widen(k.setrlimit(self, in.number<Resource>(0), *both));
      }
      return widen(k.setrlimit(self, in.number<Resource>(0), in.number<uint64_t>(1)));
    case CallId::getrlimit: return widen(k.getrlimit(self, in.number<Resource>(0), out.limit()));
    case CallId::getrusage: return widen(k.getrusage(self, in.number<UsageOf>(0), out.usage()));
    case CallId::prctl: return k.prctl(self, in.number<PrctlOption>(0), in.number(1));
    case CallId::sysconf: return k.sysconf(in.number<SystemLimit>(0));

    // ---- The language's own ----
    case CallId::compute:
      k.compute(self, in.duration(0), in.number<bool>(1) ? CpuMode::kernel : CpuMode::user);
      return {};
    case CallId::slow_read: k.slow_read(self, in.duration(0)); return {};
    case CallId::count: {
      const DeliveryCounts::Count count = system_.counts.of(invocation_.process, in.signal(0));
      outputs_.count = count.overruns;
      return count.deliveries;
    }

    // ---- AIX ----
    case CallId::gettimerid: return widen(k.gettimerid(self, in.itimer(0), in.number<int>(1)));
    case CallId::reltimerid: return widen(k.reltimerid(self, in.itimer(0)));
    case CallId::getinterval: return widen(k.getinterval(self, in.itimer(0), out.itimerspec()));
    case CallId::incinterval:
      return widen(
          k.set_interval(self, in.itimer(0), 0, in.itimerspec(1, in.itimer(0)), out.itimerspec()));
    case CallId::absinterval:
      return widen(k.set_interval(self, in.itimer(0), kAbsoluteTime, in.itimerspec(1, in.itimer(0)),
                                  out.itimerspec()));
    case CallId::resinc:
      return widen(k.interval_limits(self, in.itimer(0), 0, out.time(0), out.time(1)));
    case CallId::resabs:
      return widen(k.interval_limits(self, in.itimer(0), kAbsoluteTime, out.time(0), out.time(1)));
  }
  return fail(kENOSYS);
}

}  // namespace timersim
