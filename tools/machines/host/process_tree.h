// The processes of one run on the real kernel.
#pragma once

#include <sys/types.h>

#include <optional>

#include "tools/machines/host/shared_memory.h"

namespace timersim {

// They all live in the process group of a watchdog, which is no part of the scenario. It reaps
// orphans when asked, and kills its group once the controller's end of their socket closes. So none
// is left behind, even if the controller is killed.
class ProcessTree {
 public:
  // Throws std::system_error, as start() does.
  ProcessTree();
  ProcessTree(const ProcessTree&) = delete;
  ProcessTree& operator=(const ProcessTree&) = delete;
  ~ProcessTree();

  SharedMemory& memory() const { return *memory_; }
  // Starts the first process, once the shared memory is filled in, and gives its id.
  pid_t start();
  // Has the watchdog reap a process if it is an orphan, now that its exit status has been read.
  void release(pid_t ended) const;
  // Waits until the watchdog has dealt with them all.
  void await_releases() const;
  // The pipe of Records, which does not block.
  int records() const { return records_; }

 private:
  int memory_file_;
  SharedMemory* memory_ = nullptr;
  int records_ = -1;
  int control_ = -1;  // The socket to the watchdog.
  pid_t watchdog_ = 0;
};

// Whether any thread of the process has something to do now, other than to compute.
bool is_busy(pid_t process, const SharedMemory& memory);
// How long the thread has waited for a CPU, in all. 0 if the kernel does not say.
Duration time_without_cpu(pid_t process, pid_t thread);
// Whether all its threads have ended. For a kernel that has no pidfds.
bool has_ended(pid_t process);
// The signal that killed a process which is now a zombie, or 0. Nothing if it is gone.
std::optional<Signal> fatal_signal_of(pid_t process);

}  // namespace timersim
