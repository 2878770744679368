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
  queued,     // thread: the one chosen to take it, or 0; count: 1 if another could have
  merged,     // lost, because one like it is pending
  dropped,    // thrown away; the clause says why
  accepted,   // taken by a signal wait; count: its overrun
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
};

struct TimerRef {
  enum class Kind : uint8_t { none, interval, posix, descriptor };

  Kind kind = Kind::none;
  int process = 0;  // The one that made it.
  int id = 0;       // ITIMER_*, the timer's id, or the descriptor that it was first given.

  friend constexpr auto operator<=>(const TimerRef&, const TimerRef&) = default;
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
};

class TraceListener {
 public:
  virtual ~TraceListener() = default;
  virtual void on_trace(const TraceEvent& event) = 0;
};

}  // namespace timersim
