// Tracepoints: one-line calls that report to the TraceListener, if there is one. They change
// nothing, so a reader who is following a rule can skip them. Timers have their own, in timer.h.
#pragma once

#include "proc/pending_signals.h"
#include "sim/trace.h"

namespace timersim {

class Timer;
struct Destination;
struct System;
struct Task;
struct ThreadGroup;

// These fill in the time, and the process and thread that they are given.
void trace(const System& system, TraceEvent event);
void trace(const System& system, StateChange change);
void trace(const ThreadGroup& group, TraceEvent event);
void trace(const Task& task, Fact fact, Clause clause = {}, Signal signal = 0);
void trace(const Task& task, Change change);
// The process's signal actions have changed.
void trace_actions(const ThreadGroup& group);

// ---- A signal's life. `origin` is the timer that sent it, if any ----

// `taker` is the thread that was chosen for it, if any.
void trace_queued(Destination to, Signal signal, const Timer* origin, const Thread* taker);
void trace_not_queued(Destination to, Signal signal, const Timer* origin, Fact fact, Clause why);
// `entry` is null if the signal had none.
void trace_dequeued(Destination from, Signal signal, const QueuedSignal* entry);
// It is still pending, though its entry has gone.
void trace_left_pending(Destination place, Signal signal);
void trace_flushed(Destination from, Signal signal, const QueuedSignal* entry, Clause why);
// What the thread did with a signal that it dequeued: delivered, accepted or dropped.
void trace_taken(const Task& task, const SignalInfo& info, Fact fact, Clause why);

}  // namespace timersim
