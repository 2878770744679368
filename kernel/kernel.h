// The simulated kernel and its system calls. Its caller plays the program:
//
//   Kernel kernel;
//   const Tid self = Kernel::kFirstThread;
//   kernel.sigaction(self, kernel.signals().alarm, SignalAction{.handler = Handler{2}}, nullptr);
//   kernel.alarm(self, 3);
//   Upcall next = kernel.run_until(Instant::never());  // HandlerEntered, and now() is 3 s.
//   kernel.sigreturn(self);
//
// Every call names the thread that makes it, which must be alive and not already in a call. Calls
// take no time. Those that can block return nothing: their result arrives as a Resumed upcall.
//
// A thread starts idle: asleep, but taking signals. After Resumed or HandlerEntered it is in its
// own code, and is Resumed again and again, with any handlers in between, until it blocks, returns
// from its handler or is made idle. That is how the signals that a call lets in act before it
// returns. Calls may also be made for an idle thread, which then needs no CPU to make them.
//
// A Kernel is deterministic and shares nothing with any other.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "kernel/choices.h"
#include "kernel/profile.h"
#include "kernel/snapshot.h"
#include "kernel/types.h"
#include "kernel/upcall.h"
#include "proc/cpu_account.h"
#include "sim/trace.h"

namespace timersim {

struct KernelConfig {
  Profile profile;
  int cpus = 0;  // 0 gives each thread its own.
  Duration timeslice = 100_ms;
  Duration
      slack;  // The first thread's timer slack. With none, a thread is as exact as a real-time one.
  bool root = false;
  // Bounds a run that would never end. A step is an expiry, a turn of a thread or an upcall.
  int64_t max_steps = 100'000'000;
  Duration realtime_at_start = kRealtimeAtStart;
};

struct System;

class Kernel {
 public:
  static constexpr Tid kFirstThread{2001};

  enum class Extent : uint8_t { process, thread };

  // The listener, if any, must outlive the kernel.
  explicit Kernel(const KernelConfig& config = {}, TraceListener* listener = nullptr);
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  ~Kernel();

  // ---- Running ----

  // Time since the start, including any spent suspended.
  Instant now() const;
  // Lets time pass, no further than `limit`, until there is something to report. At each instant,
  // all that is due expires before any thread runs.
  Upcall run_until(Instant limit);

  // The thread has nothing to do.
  void idle(Tid self);
  // Asks for Resumed once the thread is idle, out of its handlers, and has a CPU.
  void rouse(Tid thread);
  // Uses `amount` of CPU time, handlers aside. Blocks.
  void compute(Tid self, Duration amount, CpuMode mode);
  // A restartable read whose data comes `delay` after it first starts. Blocks.
  void slow_read(Tid self, Duration delay);
  // The machine sleeps for `length`. now() and the clocks that count a suspend jump, and the timers
  // that this makes due expire.
  void suspend(Duration length);
  // While this is on, AIX's timer calls give EIO.
  void set_timer_device_fault(bool faulty);

  // ---- Choices: see choices.h ----

  // The chooser must outlive the kernel.
  void set_chooser(Chooser& chooser);
  // Lets the chooser hold up a thread that is in its own code, or run another first. If this gives
  // true, wait until the thread is Resumed. With no chooser it gives false.
  bool yield(Tid self);
  // The thread does not run for `length`, whatever wakes it meanwhile.
  void hold_up(Tid thread, Duration length);

  // ---- Looking on ----

  const SignalTable& signals() const;
  bool is_alive(Tid thread) const;
  Pid process_of(Tid thread) const;
  Snapshot snapshot() const;

  // A timer's or clock's reading now and at time 0, for working out absolute times. All zero if
  // the thread has no such timer or clock.
  struct Readings {
    Duration now;
    Duration at_start;
  };
  Readings readings(Tid self, ClockId clock) const;
  Readings readings(Tid self, TimerId timer) const;
  Readings readings(Tid self, Descriptor file) const;
  Readings readings(Tid self, Itimer timer) const;

  // ---- Clocks and sleeps ----

  Status clock_gettime(Tid self, ClockId clock, Out<Timespec> time);
  Status clock_getres(Tid self, ClockId clock, Out<Timespec> resolution);
  Status clock_settime(Tid self, ClockId clock, In<Timespec> time);
  Status adjtimex(Tid self, In<ClockAdjustment> adjustment);
  // Gives 0, or what the option asks for. Timer slack is in nanoseconds, and 0 sets the default.
  Result<int64_t> prctl(Tid self, PrctlOption option, int64_t value);
  // Block. `remaining` is written when a signal cuts a relative sleep, even if it then goes on.
  void nanosleep(Tid self, In<Timespec> request, Out<Timespec> remaining);
  void clock_nanosleep(Tid self, ClockId clock, int flags, In<Timespec> request,
                       Out<Timespec> remaining);
  // Blocks. The C library's pthread_cond_timedwait on a condition that nobody signals.
  void cond_timedwait(Tid self, ClockId clock, In<Timespec> deadline);

  // ---- Interval timers ----

  // A bad `old` gives EFAULT after the timer has been set, here and in the other set calls.
  Status setitimer(Tid self, Itimer which, In<Itimerval> setting, Out<Itimerval> old);
  Status getitimer(Tid self, Itimer which, Out<Itimerval> setting);
  // Gives the seconds that were left, rounded as the system does, but 0 only if there was no alarm.
  // UINT32_MAX, C's -1, means that the system refused so long a time.
  uint32_t alarm(Tid self, uint32_t seconds);
  // The C library's: microseconds in and out.
  Result<uint32_t> ualarm(Tid self, uint32_t value, uint32_t interval);

  // ---- POSIX timers ----

  // While PrctlOption::restore_timer_ids is on, `id` must come holding the id that is wanted.
  Status timer_create(Tid self, ClockId clock, In<SignalEvent> event, Out<TimerId> id);
  Status timer_settime(Tid self, TimerId id, int flags, In<Itimerspec> setting,
                       Out<Itimerspec> old);
  Status timer_gettime(Tid self, TimerId id, Out<Itimerspec> setting);
  // On Linux it can be -1, if the clock was set back or its owner ended under a pending signal.
  Result<int> timer_getoverrun(Tid self, TimerId id);
  Status timer_delete(Tid self, TimerId id);

  // ---- timerfd and signalfd. Descriptors 0 to 2 start open, on /dev/null ----

  Result<Descriptor> timerfd_create(Tid self, ClockId clock, int flags);
  Status timerfd_settime(Tid self, Descriptor file, int flags, In<Itimerspec> setting,
                         Out<Itimerspec> old);
  Status timerfd_gettime(Tid self, Descriptor file, Out<Itimerspec> setting);
  // Makes a signalfd if `file` is kNewDescriptor, and else changes that one's set.
  Result<Descriptor> signalfd(Tid self, Descriptor file, In<SignalSet> set, int flags);
  // Blocks. A timerfd writes `expiries` and a signalfd `signal`. The result is the number of bytes:
  // 8, 128, or 0.
  void read(Tid self, Descriptor file, Out<int64_t> expiries, Out<SignalInfo> signal);
  void read(Tid self, Descriptor file, Out<int64_t> expiries) {
    read(self, file, expiries, nullptr);
  }
  // Blocks. The result is the number of ready descriptors, and `ready` lists them: for poll in the
  // request's order, and for select rising. To poll, a descriptor that is not open is ready. Only
  // select writes `time_left`, as the C library hides it for the other calls.
  void poll(Tid self, const PollRequest& request, std::optional<std::vector<Descriptor>>* ready,
            std::optional<Timespec>* time_left);
  Status close(Tid self, Descriptor file);

  // ---- AIX. Its timer ids are Itimer values, and 4 to 8 for the TIMEOFDAY timers ----

  Result<Itimer> gettimerid(Tid self, Itimer type, int notification);
  Status reltimerid(Tid self, Itimer id);
  Status getinterval(Tid self, Itimer id, Out<Itimerspec> setting);
  // incinterval, or with kAbsoluteTime absinterval.
  Status set_interval(Tid self, Itimer id, int flags, In<Itimerspec> setting, Out<Itimerspec> old);
  // resinc, or with kAbsoluteTime resabs.
  Status interval_limits(Tid self, Itimer id, int flags, Out<Timespec> resolution,
                         Out<Timespec> maximum);

  // ---- Signals ----

  Status sigaction(Tid self, Signal signal, In<SignalAction> action, Out<SignalAction> old);
  Status sigprocmask(Tid self, MaskChange how, In<SignalSet> set, Out<SignalSet> old);
  Status sigpending(Tid self, Out<SignalSet> set);
  // Ends the handler that the thread is in.
  void sigreturn(Tid self);
  // Leaves every handler, and drops the calls that they interrupted. The mask is put back to what
  // it was outside them if `restores_mask`. EINVAL outside a handler.
  Status siglongjmp(Tid self, bool restores_mask);
  // Block. sigtimedwait's result is the signal, and a null timeout makes it sigwaitinfo.
  void pause(Tid self);
  void sigsuspend(Tid self, In<SignalSet> mask);
  void sigtimedwait(Tid self, In<SignalSet> set, In<Timespec> timeout, Out<SignalInfo> info);

  // All processes are in one group, so 0 is every process, and -1 every other.
  Status kill(Tid self, Pid process, Signal signal);
  Status tgkill(Tid self, Tid thread, Signal signal);
  Status sigqueue(Tid self, Pid process, Signal signal, int64_t value);

  // ---- Processes and threads. New threads start idle ----

  Pid fork(Tid self);
  Tid create_thread(Tid self);
  // Gives the caller's id from now on, which is its process's. Every other id of the process's
  // threads is reported as ThreadEnded.
  Tid exec(Tid self);
  void exit(Tid self, int code);
  void exit_thread(Tid self);
  // Blocks. -1 and 0 are any child. The result is the child's id.
  void waitpid(Tid self, Pid child, Out<ExitStatus> status);
  // Sets the soft limit, and keeps the hard one.
  Status setrlimit(Tid self, Resource resource, uint64_t limit);
  Status setrlimit(Tid self, Resource resource, In<ResourceLimit> limit);
  Status getrlimit(Tid self, Resource resource, Out<ResourceLimit> limit);
  // The times are whole microseconds.
  Status getrusage(Tid self, UsageOf who, Out<CpuUsage> usage);
  // Gives -1 where there is no limit.
  Result<int64_t> sysconf(SystemLimit name) const;

  // ---- For a caller that hosts real code, which has stacks, files and locks of its own ----

  // When something next expires or stops computing, or Instant::never().
  Instant next_event() const;
  // Blocks. The result is 0 once it is over, or ETIMEDOUT.
  void wait(Tid self, const ForeignWait& terms);
  // Has the thread look again at what it waits for. A computation ends at once.
  void wake(Tid thread);
  // Sends a signal with details of the caller's making. Signal 0 only looks for the target.
  Status post_signal(Tid target, Extent extent, const SignalInfo& info);

  // At HandlerEntered: the thread's handlers beyond the first `known`, outermost first, for the
  // caller to put on its stack. From then on, resuming what they interrupted is the caller's job.
  Interruption hand_over(const HandlerEntered& entered, size_t known);
  // sigreturn, to the mask that is now in the handler's frame.
  void sigreturn(Tid self, SignalSet mask);
  // The thread has jumped out of its innermost handler, and keeps its mask.
  void abandon_handler(Tid self);

  // fork, for a child whose end sends `exit_signal`, or nothing if that is 0. It is SIGCHLD again
  // once the child has exec'd or been adopted.
  Pid fork(Tid self, Signal exit_signal);
  // While this is on, the process adopts the orphans among its descendants.
  void set_subreaper(Tid self, bool adopts);
  // Nothing for the first process, an orphan, or one that has been reaped.
  std::optional<Pid> parent_of(Pid process) const;

  // Whether a timerfd has expiries to be read, or a signalfd a signal for this thread.
  bool is_readable(Tid self, Descriptor file) const;
  // One signal from a signalfd, without blocking: EAGAIN if there is none.
  Result<SignalInfo> take_from_signalfd(Tid self, Descriptor file);
  // Of a living thread, or of a process that has not been reaped.
  CpuUsage cpu_usage(Tid owner, Extent extent) const;

 private:
  std::unique_ptr<System> system_;
};

}  // namespace timersim
