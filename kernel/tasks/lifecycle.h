// How processes and threads begin, stop, continue and end.
#pragma once

#include "kernel/types.h"

namespace timersim {

struct System;
struct Task;
struct TaskGroup;

// A new process with one idle thread, and nothing inherited.
TaskGroup& create_process(System& system);
Task& create_thread(TaskGroup& group);

void stop_process(TaskGroup& group, Signal cause);
// Does nothing unless the process is stopped.
void continue_process(TaskGroup& group);

// Ends a thread that is not its process's last. The Task is destroyed, unless it is the leader.
void end_thread(Task& task);
// Leaves `survivor` as the only thread, under the process's id.
void end_other_threads(Task& survivor);

// Seals a process's fate, where it would not be safe to end it on the spot.
void doom(TaskGroup& group, ExitStatus status);
void end_doomed_processes(System& system);
// Destroys a zombie.
void reap(TaskGroup& group);

}  // namespace timersim
