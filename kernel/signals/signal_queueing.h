// A signal's way into a queue and out of it.
#pragma once

#include <cstdint>

#include "kernel/types.h"
#include "proc/pending_signals.h"
#include "sim/trace.h"

namespace timersim {

class Timer;
struct Task;
struct TaskGroup;

// Where a signal is sent.
struct Destination {
  enum class Scope : uint8_t { process, thread };

  Task& thread;  // For a whole process, the one that is offered it first.
  Scope scope;
};

// Sends an ordinary signal. `origin` is the interval timer that sends it, if any. Fails only for a
// real-time signal that there is no room to queue.
Status send_signal(Destination to, const SignalInfo& info, const Timer* origin = nullptr);

// The two halves of sending, for a timer that brings its own entry. The first has the side effects
// of stop and continue signals, and says whether the signal is to be queued at all.
bool admit_signal(Destination to, Signal signal, const Timer* origin);
void enqueue_signal(Destination to, QueuedSignalPtr entry, const Timer* origin);

// Removes the next signal in `wanted` from the thread's queue, or else from the process's. False
// if there is none.
bool take_signal(Task& task, SignalSet wanted, SignalInfo& info);

// Throws these signals out of every queue of the process.
void discard_pending(TaskGroup& group, SignalSet signals, Clause why);

// The first leaves out what cannot be blocked. The second is for a mask that has none of that.
void set_signal_mask(Task& task, SignalSet blocked);
void set_valid_signal_mask(Task& task, SignalSet blocked);
// Tells other threads of those of the process's signals that this one will not be taking after all.
void pass_on_signals(Task& task, SignalSet signals);

// The thread that is running, for signals that prefer it; else the first.
Task& running_thread(TaskGroup& group);

// The timer that sent a signal to this process, if one did.
TimerRef timer_behind(const TaskGroup& group, const SignalInfo& info);

// Tell the listener, if there is one, of a change to a queue and to the process's actions.
void note_pending(Change change, Destination place, Signal signal, TimerRef origin);
void note_actions(const TaskGroup& group);

}  // namespace timersim
