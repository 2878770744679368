// The one stream of typed facts that the kernel reports, and that every view reads.
#pragma once

#include <cstdint>

#include "sim/clause.h"
#include "sim/time.h"

namespace timersim {

// What happened. A comment names the fields of TraceEvent that the fact gives a meaning to.
enum class Fact : uint8_t {
  // To a timer.
  armed,     // value: the time to its expiry; interval
  disarmed,  //
  deleted,   //
  expired,   //
  overrun,   // count: expiries skipped by division; value: the last one's age; interval: their gap
  lost,      // the same, for expiries that nothing counts
  reloaded,  // value: the time to its next expiry; interval
  held,      // signal: set aside because it is ignored
  outdated,  // signal: still pending, though its timer has been set or deleted

  // To a signal, with the timer that sent it, if any.
  queued,     // thread: the one chosen to take it, or 0; count: 1 if another could have; choice
  merged,     // lost, because one like it is pending
  dropped,    // thrown away; the clause says why
  accepted,   // taken by a signal wait or read from a signalfd; count: its overrun
  delivered,  // its handler is entered; count: its overrun

  // To a thread.
  handler_returned,  // signal
  interrupted,       // signal: its handler makes the call fail with EINTR
  restarted,         // an interrupted call goes on
  waits_for_cpu,     //
  preempted,         // its turn is over
  switched,          // it gets a CPU that it had to wait for
  thread_ended,      //

  // To a process.
  stopped,    // signal
  continued,  //
  killed,     // signal
  exited,     // count: the status

  clock_set,  // value: the step

  // To the machine.
  suspended,       // value: for how long. Its time is that of going to sleep.
  woke,            // value: the same. Its time is that of waking.
  tai_offset_set,  // value: the step of CLOCK_TAI; count: the new offset in seconds
  clock_rate_set,  // count: parts per million by which the clocks gain on CLOCK_MONOTONIC_RAW

  // To a thread.
  jumped,         // it leaves its handlers by siglongjmp; count: how many; signal: the innermost's
  slack_added,    // value: how much later its time-out will end; interval: its timer slack
  timed_out,      // a poll, select or condition wait
  clock_refused,  // count: the clock's id; the clause says why

  // To a process.
  cpu_limit_reached,  // signal: SIGXCPU or SIGKILL; value: the limit

  // A Chooser's answers, other than the default. With count 1, it is a time-out or the like of the
  // thread that is meant, and not the thread.
  held_up,     // thread; value: for how long
  made_late,   // timer, or thread and count; value: by how much
  went_first,  // timer, signal, or thread and count; with none, the threads that have been woken
};

struct TimerRef {
  enum class Kind : uint8_t { none, interval, posix, descriptor };

  Kind kind = Kind::none;
  int process = 0;  // The one that made it.
  int id = 0;       // ITIMER_*, the timer's id, or the descriptor that it was first given.

  friend constexpr auto operator<=>(const TimerRef&, const TimerRef&) = default;
};

// Why a signal went to the thread that it did.
enum class ThreadChoice : uint8_t {
  none,          // No thread can take it now.
  addressed,     // It was sent to that thread.
  first_thread,  // A process's signal is offered to its first thread.
  running,       // Or to the one that was on the CPU.
  named,         // Or to the one that forked the child, owns the timer, or was named in the call.
  next_able,     // The one that was offered it blocks it, is busy with another signal or has ended.
  chosen,        // A Chooser has put it before the usual one.
};

struct TraceEvent {
  Fact fact;
  Clause clause;  // The rule behind it, if there is one.
  int process = 0;
  int thread = 0;
  TimerRef timer;
  int signal = 0;
  int64_t count = 0;
  Duration value;
  Duration interval;
  Instant time;  // Since the start of the run.
  ThreadChoice choice = ThreadChoice::none;
};

// The bookkeeping between facts. It is no news in itself, but with it a listener can follow the
// kernel's state without ever asking for a snapshot.
enum class Change : uint8_t {
  // To a thread.
  thread_started,      //
  execs,               // it leaves all its handlers, and from now on has its process's id
  runs,                // it has a CPU
  computes,            // and is using it up
  computes_in_kernel,  //
  stands_in_line,      // for a CPU
  sleeps,              // in a call, or because it is stopped
  idles,               //
  blocks,              // signals: its mask

  // To a process.
  catches,  // signals: all that have a handler
  ignores,  // signals: all that are set to SIG_IGN

  // To the pending signals of a thread or, with no thread, of a process.
  signal_added,    // signal; timer: its sender, if any
  signal_removed,  // signal; timer: its sender, if a POSIX timer; signals: those left

  // To a timer.
  timer_made,    // signal: the one that it sends, or 0
  timer_aimed,   // clock; step: the time between expiries. Comes just before Fact::armed.
  timer_halted,  // a call that fails has left it disarmed
  timer_gone,    // with its last descriptor, or its owner
};

// What a deadline is measured in.
enum class TimeBase : uint8_t {
  elapsed,      // Stands still during a suspend.
  time_of_day,  // Moves with Fact::clock_set, and counts a suspend.
  cpu,
  boot,  // Counts a suspend.
  tai,   // As time_of_day, and moves with Fact::tai_offset_set too.
};

struct StateChange {
  Change change;
  TimeBase clock = TimeBase::elapsed;
  int process = 0;
  int thread = 0;
  TimerRef timer;
  int signal = 0;
  unsigned __int128 signals = 0;  // Signal n is bit n - 1.
  Duration step;
  Instant time;
};

class TraceListener {
 public:
  virtual ~TraceListener() = default;
  virtual void on_trace(const TraceEvent& event) = 0;
  // The first comes while the kernel is being constructed.
  virtual void on_change(const StateChange& /*change*/) {}
};

}  // namespace timersim
