// Sending a signal: making it pending, and choosing and waking a thread to take it.
#pragma once

#include <cstdint>

#include "kernel/types.h"
#include "proc/pending_signals.h"

namespace timersim {

class Timer;
struct Task;
struct ThreadGroup;

// A process's shared queue of pending signals, or one thread's own.
struct Destination {
  enum class Scope : uint8_t { process, thread };

  PendingSignals& queue() const;

  Task& thread;  // For a process, the thread that is offered the signal first.
  Scope scope;
  bool is_running = false;  // That is why it is offered it. Only the trace cares.
};

// For a signal that `sender` asks for. Fails only if it must be queued and there is no room.
Status send_signal(Destination to, const SignalInfo& info, ThreadGroup& sender);
// For one of the kernel's own, which cannot fail. `origin` is the interval timer behind it, if any.
void send_kernel_signal(Destination to, const SignalInfo& info, const Timer* origin = nullptr);

// Whether this signal is queued again while one of its number is pending, rather than lost.
bool queues_repeats(const ThreadGroup& receiver, const SignalInfo& info);

// The two halves of sending, for a POSIX timer, which brings its own queue entry. The first has the
// side effects of stop and continue signals, and returns false if the signal is ignored.
bool prepare_signal(Destination to, Signal signal, const Timer* origin);
void enqueue_signal(Destination to, QueuedSignalPtr entry, const Timer* origin);

// Makes the thread look at its pending signals, waking it if need be.
void signal_wake_up(Task& task);

// The process, by way of the thread that is on the CPU as a timer signals, or else of its first.
Destination to_running_thread(ThreadGroup& group);

}  // namespace timersim
