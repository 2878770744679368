// Every rule of the five manual pages that define the job, in our own words, and after them the
// rules of signals and scheduling that those pages take for granted. Ids are stable: files use
// them.
#pragma once

#include <string_view>

namespace timersim {

struct ClauseText {
  std::string_view id;
  std::string_view source;
  std::string_view sentence;
};

inline constexpr std::string_view kLinuxItimerPage = "Linux getitimer(2), man-pages 3.53";
inline constexpr std::string_view kLinuxSettimePage = "Linux timer_settime(2), man-pages 3.23";
inline constexpr std::string_view kPosixCreatePage = "POSIX.1-2001 timer_create";
inline constexpr std::string_view kPosixSettimePage = "POSIX.1-2001 timer_getoverrun";
inline constexpr std::string_view kAixIntervalPage = "AIX getinterval";
inline constexpr std::string_view kMeasuredOnLinux = "Linux, measured";

// clang-format off
inline constexpr ClauseText kClauses[] = {
  {"itimer.three", kLinuxItimerPage, "A process has three interval timers, and each counts a different kind of time."},
  {"itimer.real", kLinuxItimerPage, "ITIMER_REAL counts elapsed time and sends SIGALRM."},
  {"itimer.virtual", kLinuxItimerPage, "ITIMER_VIRTUAL counts the process's time in user mode and sends SIGVTALRM."},
  {"itimer.prof", kLinuxItimerPage, "ITIMER_PROF counts the process's time in user and kernel mode and sends SIGPROF."},
  {"itimer.get", kLinuxItimerPage, "getitimer gives the time left, zero for a timer that is off, and the interval."},
  {"itimer.set", kLinuxItimerPage, "setitimer replaces the timer's setting."},
  {"itimer.old", kLinuxItimerPage, "setitimer hands back the previous setting to a caller that asks for it."},
  {"itimer.reload", kLinuxItimerPage, "When its value runs out, a timer signals and starts again from its interval."},
  {"itimer.disarm", kLinuxItimerPage, "A value of zero turns the timer off."},
  {"itimer.one-shot", kLinuxItimerPage, "With an interval of zero, the timer fires once and stays off."},
  {"itimer.both-fields", kLinuxItimerPage, "The seconds and the microseconds of a time both count."},
  {"itimer.never-early", kLinuxItimerPage, "A timer may fire late, by the clock's resolution or through load, but not early."},
  {"itimer.prompt", kLinuxItimerPage, "A process that is running when its timer fires gets the signal at once."},
  {"itimer.load", kLinuxItimerPage, "A process that is not running gets the signal when it next has a CPU."},
  {"itimer.result", kLinuxItimerPage, "Both calls return 0, or fail with an error number."},
  {"itimer.efault", kLinuxItimerPage, "A pointer that leads nowhere gives EFAULT."},
  {"itimer.einval-which", kLinuxItimerPage, "A timer other than the three gives EINVAL."},
  {"itimer.einval-usec", kLinuxItimerPage, "From Linux 2.6.22, as POSIX asks, microseconds outside 0 to 999999 give EINVAL."},
  {"itimer.fork", kLinuxItimerPage, "A child starts with its interval timers off."},
  {"itimer.exec", kLinuxItimerPage, "Interval timers run on through exec."},
  {"itimer.mixing", kLinuxItimerPage, "POSIX does not say how setitimer gets on with alarm, sleep and usleep."},
  {"itimer.null-reads", kLinuxItimerPage, "On Solaris and the BSDs, setitimer with no new setting only reads the timer."},
  {"itimer.null-disarms", kLinuxItimerPage, "On Linux, setitimer with no new setting turns the timer off."},
  {"itimer.lost", kLinuxItimerPage, "A timer's signal is pending at most once, so an expiry before it is delivered is lost."},
  {"itimer.ceiling", kLinuxItimerPage, "Before Linux 2.6.16, a value is silently cut to what jiffies can hold: 99.42 days at 250 Hz."},
  {"itimer.no-ceiling", kLinuxItimerPage, "From Linux 2.6.16 that ceiling is gone."},
  {"itimer.early", kLinuxItimerPage, "Before Linux 2.6.12, a timer can fire up to a jiffy early."},
  {"itimer.carried", kLinuxItimerPage, "Up to Linux 2.6.21, excess microseconds are counted as seconds instead of refused."},

  {"settime.clock", kLinuxSettimePage, "A setting is in seconds and nanoseconds of the clock that the timer was created on."},
  {"settime.arm", kLinuxSettimePage, "A value with either field non-zero arms the timer."},
  {"settime.overwrite", kLinuxSettimePage, "Arming an armed timer forgets its earlier setting."},
  {"settime.disarm", kLinuxSettimePage, "A value with both fields zero disarms the timer."},
  {"settime.periodic", kLinuxSettimePage, "A non-zero interval reloads the timer at each expiry."},
  {"settime.one-shot", kLinuxSettimePage, "With a zero interval the timer expires a single time."},
  {"settime.relative", kLinuxSettimePage, "Without flags, the value counts from the clock's reading at the call."},
  {"settime.old", kLinuxSettimePage, "The old setting holds the former interval and the time that was left."},
  {"settime.get-relative", kLinuxSettimePage, "timer_gettime gives the time left, never a deadline, however the timer was armed."},
  {"settime.get-zero", kLinuxSettimePage, "Read back, a zero value means disarmed and a zero interval means one-shot."},
  {"settime.result", kLinuxSettimePage, "Both calls return 0, or fail with an error number."},
  {"settime.efault", kLinuxSettimePage, "A pointer that leads nowhere gives EFAULT."},
  {"settime.einval-id", kLinuxSettimePage, "An id that names no timer gives EINVAL."},
  {"settime.einval-value", kLinuxSettimePage, "A negative value, or nanoseconds outside 0 to 999999999, give EINVAL."},
  {"settime.since", kLinuxSettimePage, "Every Linux from 2.6 on has these calls."},

  {"create.clock", kPosixCreatePage, "timer_create makes a timer for the process that runs on the given clock."},
  {"create.id", kPosixCreatePage, "The id it returns is unlike that of any other timer that the process still has."},
  {"create.disarmed", kPosixCreatePage, "A new timer is disarmed."},
  {"create.notify", kPosixCreatePage, "The sigevent chooses how an expiry is announced."},
  {"create.value", kPosixCreatePage, "The notification carries the sigevent's value, which may be an integer or a pointer."},
  {"create.default", kPosixCreatePage, "With no sigevent, the timer sends a default signal whose value is the timer's id."},
  {"create.realtime", kPosixCreatePage, "Every system has timers on CLOCK_REALTIME."},
  {"create.monotonic", kPosixCreatePage, "A system with a monotonic clock has timers on it."},
  {"create.fork", kPosixCreatePage, "A child has none of its parent's timers."},
  {"create.exec", kPosixCreatePage, "exec disarms and deletes every timer."},
  {"create.process-cpu", kPosixCreatePage, "A system with process CPU clocks has timers on the caller's own."},
  {"create.thread-cpu", kPosixCreatePage, "A system with thread CPU clocks has timers on the caller's own."},
  {"create.other-cpu", kPosixCreatePage, "Each system decides whether a timer may use the CPU clock of another process or thread."},
  {"create.result", kPosixCreatePage, "The call returns 0 and an id, or fails with an error number and no id to rely on."},
  {"create.eagain-queue", kPosixCreatePage, "With no room to queue a signal for the timer, the call gives EAGAIN."},
  {"create.eagain-limit", kPosixCreatePage, "A process that has all the timers it may have gets EAGAIN."},
  {"create.einval", kPosixCreatePage, "An unknown clock gives EINVAL."},
  {"create.enotsup", kPosixCreatePage, "A system that has no timers on another's CPU clock says so with ENOTSUP."},
  {"create.reserved", kPosixCreatePage, "Room for the timer's one signal is set aside at creation, so an expiry never lacks it."},

  {"timer.get-value", kPosixSettimePage, "timer_gettime gives the time to the next expiry, also for an absolute timer, or zero if disarmed."},
  {"timer.get-interval", kPosixSettimePage, "timer_gettime gives the interval that was last set."},
  {"timer.arm", kPosixSettimePage, "timer_settime with a non-zero value arms the timer."},
  {"timer.rearm", kPosixSettimePage, "On an armed timer, the new value replaces the time to the next expiry."},
  {"timer.disarm", kPosixSettimePage, "timer_settime with a zero value disarms the timer."},
  {"timer.rearm-pending", kPosixSettimePage, "The standard leaves open what setting a timer does to a signal of its own that is still pending."},
  {"timer.relative", kPosixSettimePage, "Without TIMER_ABSTIME, the timer expires once the value has passed since the call."},
  {"timer.absolute", kPosixSettimePage, "With TIMER_ABSTIME, the timer expires when its clock reaches the value."},
  {"timer.past", kPosixSettimePage, "An absolute time that has gone by is no error, and the timer notifies."},
  {"timer.periodic", kPosixSettimePage, "A non-zero interval makes the timer periodic."},
  {"timer.round-up", kPosixSettimePage, "Times round up to a multiple of the resolution, and the timer waits out the rounded time."},
  {"timer.old", kPosixSettimePage, "The old setting holds the time that was left, zero if disarmed, and the former interval."},
  {"timer.never-early", kPosixSettimePage, "No timer expires ahead of its time."},
  {"timer.one-signal", kPosixSettimePage, "A timer has at most one signal queued."},
  {"timer.overrun", kPosixSettimePage, "An expiry while the timer's signal is pending queues nothing and is an overrun."},
  {"timer.overrun-count", kPosixSettimePage, "timer_getoverrun gives the extra expiries between the queueing of a signal and its delivery or acceptance."},
  {"timer.overrun-cap", kPosixSettimePage, "The count stops at DELAYTIMER_MAX."},
  {"timer.overrun-latest", kPosixSettimePage, "The count is that of the signal most recently delivered or accepted."},
  {"timer.overrun-unset", kPosixSettimePage, "The standard leaves the count open until a signal has been delivered."},
  {"timer.result", kPosixSettimePage, "timer_gettime and timer_settime return 0; all three calls fail with an error number."},
  {"timer.einval-id", kPosixSettimePage, "An id that was never created, or has been deleted, gives EINVAL."},
  {"timer.einval-nsec", kPosixSettimePage, "Nanoseconds outside 0 to 999999999 give EINVAL, unless the value is zero."},
  {"timer.next-tick", kPosixSettimePage, "On a clock that moves in ticks, a timer waits for the tick that follows its deadline."},

  {"aix.value", kAixIntervalPage, "A non-zero value is the time to the next expiry, and zero turns the timer off."},
  {"aix.interval", kAixIntervalPage, "A non-zero interval reloads the timer, and zero ends it after one expiry."},
  {"aix.getinterval", kAixIntervalPage, "getinterval gives the time left and the interval last set, at the timer's resolution."},
  {"aix.incinterval", kAixIntervalPage, "incinterval sets a timer to an offset, and sets its interval."},
  {"aix.absinterval", kAixIntervalPage, "absinterval sets a timer to an absolute time, and sets its interval."},
  {"aix.past", kAixIntervalPage, "An absolute time that has gone by is no error, and the timer notifies."},
  {"aix.old", kAixIntervalPage, "The calls that set a timer hand back its previous setting."},
  {"aix.resolution", kAixIntervalPage, "A time below the timer's resolution is raised to it."},
  {"aix.maximum", kAixIntervalPage, "A time above the timer's maximum is lowered to it."},
  {"aix.limits", kAixIntervalPage, "resinc and resabs give a timer's resolution and maximum, and the two maxima may differ."},
  {"aix.floor", kAixIntervalPage, "Without privilege, a request for less than 10 ms becomes 10 ms."},
  {"aix.ualarm-floor", kAixIntervalPage, "That floor holds for the interval of ualarm too."},
  {"aix.alarm", kAixIntervalPage, "alarm sends SIGALRM to the process after so many seconds."},
  {"aix.alarm-any-thread", kAixIntervalPage, "The thread that takes the alarm's signal need not be the one that asked for it."},
  {"aix.alarm-delay", kAixIntervalPage, "Waiting for a CPU can delay the handling of that signal."},
  {"aix.alarm-cancel", kAixIntervalPage, "alarm(0) cancels the alarm."},
  {"aix.alarm-replaces", kAixIntervalPage, "There is one alarm: the latest call, from whichever thread, replaces it."},
  {"aix.alarm-result", kAixIntervalPage, "alarm returns the seconds that were left, or 0, and cannot fail."},
  {"aix.ualarm", kAixIntervalPage, "ualarm sends SIGALRM after a delay, and then at each interval of microseconds."},
  {"aix.ualarm-result", kAixIntervalPage, "ualarm returns the microseconds that were left."},
  {"aix.itimer", kAixIntervalPage, "setitimer sets an interval timer and getitimer reads it."},
  {"aix.real", kAixIntervalPage, "ITIMER_REAL counts elapsed time and sends SIGALRM."},
  {"aix.virtual", kAixIntervalPage, "ITIMER_VIRTUAL counts only while the process executes, and sends SIGVTALRM."},
  {"aix.prof", kAixIntervalPage, "ITIMER_PROF also counts the system's time for the process, and its SIGPROF can interrupt a call."},
  {"aix.real-thread", kAixIntervalPage, "With 1:1 threads, each thread has its own ITIMER_REAL_TH, which sends SIGTALRM to that thread."},
  {"aix.result", kAixIntervalPage, "The calls return 0, or fail with an error number."},
  {"aix.einval", kAixIntervalPage, "An id not from gettimerid, or nanoseconds outside 0 to 999999999, give EINVAL."},
  {"aix.eio", kAixIntervalPage, "A fault of the timer device gives EIO."},
  {"aix.efault", kAixIntervalPage, "A pointer that leads nowhere gives EFAULT."},

  {"signal.pending", kMeasuredOnLinux, "A signal stays pending until a thread that does not block it can take it."},
  {"signal.merge", kMeasuredOnLinux, "A standard signal sent while it is pending is lost, but real-time signals queue."},
  {"signal.handler", kMeasuredOnLinux, "A handler runs with its own signal and its mask blocked, until it returns."},
  {"signal.wait", kMeasuredOnLinux, "sigwaitinfo and sigtimedwait take a signal instead of its handler."},
  {"signal.ignored", kMeasuredOnLinux, "An ignored signal is thrown away, unless it is blocked when it is sent."},
  {"signal.default", kMeasuredOnLinux, "With no handler, most signals end the process, those of the timers included."},
  {"signal.stop", kMeasuredOnLinux, "A stopped process takes no signal but SIGKILL until it is continued, and its timers run on."},
  {"signal.interrupt", kMeasuredOnLinux, "A handler ends a wait with EINTR. SA_RESTART resumes a read, but never a sleep."},
  {"signal.limit", kMeasuredOnLinux, "Queued signals and timers together are limited by RLIMIT_SIGPENDING."},
  {"linux.itimer-rests", kMeasuredOnLinux, "A periodic ITIMER_REAL rests from each expiry until a SIGALRM is taken."},
  {"linux.stale-signal", kMeasuredOnLinux, "A signal whose timer has since been set or deleted is dropped by 6.18 and delivered up to 6.12."},
  {"linux.ignored-timer", kMeasuredOnLinux, "While its signal is ignored, a periodic timer is held aside by 6.18 and runs on up to 6.12."},
  {"linux.timerfd", kMeasuredOnLinux, "A timerfd counts its expiries until it is read or set."},
  {"linux.clock-step", kMeasuredOnLinux, "Setting the real-time clock moves its absolute deadlines and no others."},
};
// clang-format on

}  // namespace timersim
