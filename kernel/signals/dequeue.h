// Taking signals out of their queues, and the mask that says which a thread will not take.
#pragma once

#include "proc/signal.h"
#include "sim/clause.h"

namespace timersim {

struct Task;
struct ThreadGroup;

// Removes the next signal in `wanted` from the thread's queue, or else from the process's, and
// copies its details to `info`. False if there is none.
bool dequeue_signal(Task& task, SignalSet wanted, SignalInfo& info);

// Throws these signals out of every queue of the process.
void flush_signals(ThreadGroup& group, SignalSet signals, Clause why);

// Leaves out SIGKILL and SIGSTOP, which cannot be blocked.
void set_signal_mask(Task& task, SignalSet blocked);

// For sigsuspend and its like. The old mask comes back when the first handler returns, or else by
// restore_saved_mask(). Neither does anything the second time.
void set_temporary_mask(Task& task, SignalSet blocked);
void restore_saved_mask(Task& task);

// Call when a thread will no longer take `signals`. It wakes other threads for those that are
// pending for the whole process.
void retarget_signals(Task& task, SignalSet signals);

}  // namespace timersim
