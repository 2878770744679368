// How processes and threads begin, stop, continue and end.
#pragma once

#include "kernel/types.h"

namespace timersim {

struct System;
struct Task;
struct ThreadGroup;

// A new process with one idle thread, and nothing inherited.
ThreadGroup& create_process(System& system);
Task& create_thread(ThreadGroup& group);

void stop_process(ThreadGroup& group, Signal cause);
// Does nothing unless the process is stopped.
void continue_process(ThreadGroup& group);

// Ends a thread that is not its process's last. The Task is destroyed, unless it is the leader.
void end_thread(Task& task);
// Leaves `survivor` as the only thread, under the process's id.
void end_other_threads(Task& survivor);

// Marks a process as exiting. The caller may be inside one of its timers or threads, so it is torn
// down only later, by finish_group_exits().
void begin_group_exit(ThreadGroup& group, ExitStatus status);
void finish_group_exits(System& system);
// Destroys a zombie.
void reap(ThreadGroup& group);

}  // namespace timersim
