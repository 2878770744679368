#include "tools/machines/host/real_calls.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <string>
#include <utility>

#include "tools/machines/host/agent.h"
#include "tools/machines/host/real_arguments.h"

namespace timersim {
namespace {

constexpr size_t kSetSize = sizeof(uint64_t);
constexpr int64_t kUnwritten = INT64_MIN;

// What the process remembers of a timer, by the low bits of its id.
struct TimerNotes {
  clockid_t clock;
  timer_t library_timer;  // For SIGEV_THREAD.
  Handler function;
  SignalInfo info;
};
constexpr unsigned kNotes = 256;
std::array<TimerNotes, kNotes> timer_notes;

int8_t& clock_of_file(int file) { return process_desk().file_clocks.at(file % kNotes); }

class RealCall : RealArguments {
 public:
  RealCall(const Order& order, Record& record) : RealArguments(order), record_(record) {}

  // As a system call does: -1 and errno, or the result.
  Number make() {
    switch (order_.id) {
      case CallId::alarm: return Number{alarm(number(0))} * (1_s).ns();
      case CallId::ualarm: {
        const useconds_t left = ualarm(number(0), number(1));
        return left == static_cast<useconds_t>(-1) ? -1 : Number{left} * (1_us).ns();
      }
      case CallId::setitimer:
        return with_setting(1_us, syscall(SYS_setitimer, number(0), setting(1, 0), output()));
      case CallId::getitimer:
        return with_setting(1_us, syscall(SYS_getitimer, number(0), output()));
      case CallId::timer_create: return create_timer();
      case CallId::timer_settime:
        return with_setting(1_ns, syscall(SYS_timer_settime, number(0), number(1),
                                          setting(2, notes().clock), output()));
      case CallId::timer_gettime:
        return with_setting(1_ns, syscall(SYS_timer_gettime, number(0), output()));
      case CallId::timer_getoverrun: return syscall(SYS_timer_getoverrun, number(0));
      case CallId::timer_delete:
        return notes().library_timer != nullptr && notes().info.timer == number(0)
                   ? timer_delete(std::exchange(notes().library_timer, nullptr))
                   : syscall(SYS_timer_delete, number(0));
      case CallId::timerfd_create: {
        const int file = timerfd_create(clock(0), static_cast<int>(number(1)));
        if (file >= 0) clock_of_file(file) = static_cast<int8_t>(clock(0));
        return created(file, file);
      }
      case CallId::timerfd_settime:
        return with_setting(1_ns, syscall(SYS_timerfd_settime, file(), number(1),
                                          setting(2, clock_of_file(file())), output()));
      case CallId::timerfd_gettime:
        return with_setting(1_ns, syscall(SYS_timerfd_gettime, file(), output()));
      case CallId::read: {
        const int64_t bytes = syscall(SYS_read, file(), output(), sizeof(int64_t));
        return bytes > 0 ? out_[0] : bytes;
      }
      case CallId::close: return close(file());
      default: return make_clock_call();
    }
  }

 private:
  Number make_clock_call() {
    switch (order_.id) {
      case CallId::clock_gettime: {
        const auto [here, in_model] = starts_of(clock(0));
        record_.clock_start = in_model;
        return with_time(Field::time, syscall(SYS_clock_gettime, clock(0), output()),
                         in_model - here);
      }
      case CallId::clock_getres:
        return with_time(Field::res, syscall(SYS_clock_getres, clock(0), output()));
      case CallId::clock_settime:
        // Files that set a clock are skipped on a host. This is the second lock on that door.
        return board().is_guest ? syscall(SYS_clock_settime, clock(0), time(1, clock(0)))
                                : refuse(EPERM);
      case CallId::nanosleep:
        return with_time(Field::rem, syscall(SYS_nanosleep, time(0, CLOCK_MONOTONIC), output()));
      case CallId::clock_nanosleep:
        return with_time(Field::rem, syscall(SYS_clock_nanosleep, clock(0), number(1),
                                             time(2, clock(0)), output()));
      case CallId::sleep: return Number{sleep(number(0))} * (1_s).ns();
      case CallId::usleep: return usleep(number(0));
      case CallId::slow_read: return slow_read(Duration(number(0)));
      case CallId::compute:
        compute(Duration(number(0)), order_.argument_count > 1 && number(1) != 0);
        return 0;
      default: return make_signal_call();
    }
  }

  Number make_signal_call() {
    switch (order_.id) {
      case CallId::pause: return pause();
      case CallId::sigaction: return set_action();
      case CallId::sigprocmask: {
        const int64_t result = syscall(SYS_rt_sigprocmask, number(0), set(1), output(), kSetSize);
        if (out_[0] != kUnwritten) record_.add(Field::old, static_cast<uint64_t>(out_[0]));
        return result;
      }
      case CallId::sigpending:
        return syscall(SYS_rt_sigpending, output(), kSetSize) < 0
                   ? -1
                   : Number{static_cast<uint64_t>(out_[0])};
      case CallId::sigsuspend: return syscall(SYS_rt_sigsuspend, set(0), kSetSize);
      case CallId::sigwaitinfo:
      case CallId::sigtimedwait: return wait_for_signal();
      case CallId::kill: return is_ours() ? kill(id(), signal(1)) : refuse(ESRCH);
      case CallId::tgkill: return is_ours() ? syscall(SYS_tkill, id(), signal(1)) : refuse(ESRCH);
      case CallId::sigqueue:
        return is_ours() ? sigqueue(id(), signal(1), payload(number(2))) : refuse(ESRCH);
      case CallId::raise: return raise(signal(0));
      case CallId::count: {
        const bool known = signal(0) > 0 && signal(0) < Desk::kSignals;
        record_.add(Field::overruns, known ? process_desk().overruns.at(signal(0)).load() : 0);
        return known ? process_desk().deliveries.at(signal(0)).load() : 0;
      }
      default: return make_process_call();
    }
  }

  Number make_process_call() {
    switch (order_.id) {
      case CallId::fork:
      case CallId::pthread_create: {
        const int thread = (order_.id == CallId::fork ? spawn_process : spawn_thread)(record_.desk);
        return created(thread, thread);
      }
      case CallId::exec: replace_program(record_); return -1;
      case CallId::exit: _exit(static_cast<int>(number(0)));
      case CallId::pthread_exit:
        send({.kind = Record::Kind::thread_ended});
        return syscall(SYS_exit, 0);
      case CallId::waitpid: return wait_for_child();
      case CallId::setrlimit: {
        rlimit limit{};
        getrlimit(RLIMIT_SIGPENDING, &limit);
        limit.rlim_cur = number(1) < 0
                             ? limit.rlim_max
                             : std::min<rlim_t>(number(1) + board().foreign_slots, limit.rlim_max);
        return number(0) == RLIMIT_SIGPENDING ? setrlimit(RLIMIT_SIGPENDING, &limit)
                                              : refuse(EINVAL);
      }
      case CallId::sysconf: return sysconf(static_cast<int>(number(0)));
      default: return refuse(ENOSYS);
    }
  }

  Number create_timer() {
    const auto* const wanted = argument<EventArgument>(1);
    sigevent event{};
    if (wanted != nullptr) {
      event.sigev_notify = static_cast<int>(wanted->notify);
      event.sigev_signo = wanted->signal;
      event.sigev_value = payload(wanted->value);
      event._sigev_un._tid = static_cast<int>(resolve(wanted->thread));
      if (wanted->notify == Notify::thread) return create_callback_timer(*wanted);
    }
    int timer = -1;
    if (syscall(SYS_timer_create, clock(0), input(1, &event), address(order_.outputs[0], &timer)) <
        0)
      return -1;
    timer_notes.at(timer % kNotes) = {clock_of_new_timer()};
    return created(timer, 0);
  }

  Number create_callback_timer(const EventArgument& wanted) {
    if (order_.outputs[0] != Pointer::good) return refuse(EFAULT);
    // The callback needs its notes before the id that they are filed under is known.
    auto* const its = new TimerNotes{clock_of_new_timer(), nullptr, wanted.function};
    sigevent event{.sigev_value = {.sival_ptr = its}, .sigev_notify = SIGEV_THREAD};
    event.sigev_notify_function = [](sigval value) {
      TimerNotes notes = *static_cast<TimerNotes*>(value.sival_ptr);
      notes.info.overrun = timer_getoverrun(notes.library_timer);
      run_callback(notes.function, notes.info);
    };
    if (timer_create(clock(0), &event, &its->library_timer) < 0) return -1;
    // glibc's timer_t is here half the address of a structure that starts with the kernel's id.
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    const int timer = *reinterpret_cast<int*>(reinterpret_cast<uintptr_t>(its->library_timer) << 1);
    its->info = {.code = SignalCode::timer, .timer = timer, .value = wanted.value};
    timer_notes.at(timer % kNotes) = *its;
    return created(timer, 0);
  }

  clockid_t clock_of_new_timer() const {
    return clock(0) == CLOCK_THREAD_CPUTIME_ID ? static_cast<clockid_t>(cpu_clock_of(Tid{gettid()}))
                                               : clock(0);
  }

  // The C library fills in how a handler returns, so only calls that cannot set one go round it.
  Number set_action() {
    const auto* const handler = argument<Operand>(1);
    const bool bad_options = input(2, nullptr) == kBadAddress;
    if (handler == nullptr || bad_options) {
      return syscall(SYS_rt_sigaction, number(0), bad_options ? kBadAddress : input(1, nullptr),
                     output(), kSetSize);
    }
    const auto* const options = argument<SignalAction>(2);
    const SignalAction wanted = options != nullptr ? *options : SignalAction{};
    struct sigaction action = {};
    action.sa_flags = static_cast<int>(wanted.flags);
    const auto mask = static_cast<uint64_t>(wanted.mask.bits());
    std::memcpy(&action.sa_mask, &mask, sizeof mask);
    action.sa_handler = handler->number == 0 ? SIG_DFL : SIG_IGN;
    if (handler->number > 1 && signal(0) > 0 && signal(0) < Desk::kSignals) {
      remember_handler(signal(0), static_cast<Handler>(handler->number));
      action.sa_sigaction = on_signal;
      action.sa_flags |= SA_SIGINFO;
    }
    if (sigaction(signal(0), &action, nullptr) < 0) return -1;
    return syscall(SYS_rt_sigaction, number(0), nullptr, output(), kSetSize);
  }

  Number wait_for_signal() {
    siginfo_t info{};
    const int64_t taken = syscall(SYS_rt_sigtimedwait, set(0), address(order_.outputs[0], &info),
                                  time(1, CLOCK_MONOTONIC), kSetSize);
    if (info.si_signo == 0) return taken;
    for (const FieldValue& field : Outcome::of_signal(details_of(info)).fields)
      record_.add(field.field, field.value);
    return taken;
  }

  // It looks before it reaps, so that the controller learns of a death whatever the pointer.
  Number wait_for_child() {
    siginfo_t info{};
    if (waitid(P_PID, id(), &info, WEXITED | WNOWAIT) < 0) return -1;
    const bool killed = info.si_code != CLD_EXITED;
    send({.kind = Record::Kind::reaped,
          .result = id(),
          .info = {.signal = killed ? info.si_status : 0}});
    if (syscall(SYS_wait4, id(), output(), 0, nullptr) < 0) return -1;
    if (order_.outputs[0] == Pointer::good)
      record_.add(killed ? Field::signal : Field::exit, info.si_status);
    return 0;
  }

  static Number slow_read(Duration delay) {
    const int low = timerfd_create(CLOCK_MONOTONIC, 0);
    const int data = fcntl(low, F_DUPFD_CLOEXEC, kFirstScratchFile);
    close(low);
    const Timespec when = Timespec::from(std::max(delay, 1_ns));
    const itimerspec once{.it_value = {when.seconds, when.fraction}};
    timerfd_settime(data, 0, &once, nullptr);
    int64_t expiries = 0;
    const int error = read(data, &expiries, sizeof expiries) < 0 ? errno : 0;
    close(data);
    return error != 0 ? refuse(error) : 0;
  }

  TimerNotes& notes() const { return timer_notes.at(id() % kNotes); }
  // Once a child has been reaped, its id may go to a stranger.
  bool is_ours() const { return id() > 0 && getpgid(id()) == getpgrp(); }
  void* output() { return address(order_.outputs[0], out_.data()); }

  // ---- Results ----

  static Number refuse(int error) {
    errno = error;
    return -1;
  }
  Number nanoseconds(size_t index, Duration unit) const {
    return Number{out_.at(index)} * (1_s).ns() + Number{out_.at(index + 1)} * unit.ns();
  }
  Number with_time(Field field, int64_t result, Duration shift = {}) {
    if (out_[0] != kUnwritten) record_.add(field, nanoseconds(0, 1_ns) + shift.ns());
    return result;
  }
  Number with_setting(Duration unit, int64_t result) {
    if (out_[0] == kUnwritten) return result;
    record_.add(Field::value, nanoseconds(2, unit));
    record_.add(Field::interval, nanoseconds(0, unit));
    return result;
  }
  Number created(int id, int result) {
    if (id < 0) return -1;
    if (order_.binds) board().names.at(static_cast<size_t>(*order_.binds)) = id;
    send({.kind = Record::Kind::created,
          .order = record_.order,
          .result = id,
          .desk = record_.desk});
    if (order_.id != CallId::fork && order_.id != CallId::pthread_create)
      record_.add(Field::id, id);
    return result;
  }

  Record& record_;
  std::array<int64_t, 4> out_ = {kUnwritten};
};

}  // namespace

void make_real_call(const Order& order, Record& record) {
  errno = 0;
  record.result = RealCall(order, record).make();
  record.error = record.result == -1 ? errno : 0;
}

SignalInfo details_of(const siginfo_t& info) {
  SignalInfo details{info.si_signo, static_cast<SignalCode>(info.si_code)};
  if (info.si_code == SI_TIMER) {
    details.timer = info.si_timerid;
    details.overrun = info.si_overrun;
  }
  if (info.si_code == SI_TIMER || info.si_code == SI_QUEUE)
    details.value = std::bit_cast<int64_t>(info.si_value);
  return details;
}

int64_t queued_signals_of_user() {
  std::ifstream status("/proc/self/status");
  int64_t queued = 0;
  for (std::string word; status >> word;) {
    if (word == "SigQ:" && status >> queued) break;
  }
  return queued;
}

}  // namespace timersim
