// The processes of one run on the real kernel.
#pragma once

#include <sys/types.h>

#include <optional>

#include "tools/machines/host/board.h"

namespace timersim {

// They all live in the process group of a keeper, which is no part of the scenario. It only waits
// for its lifeline to the controller to close, however that comes about, and then kills its group.
class ProcessTree {
 public:
  // Throws std::system_error, as start() does.
  ProcessTree();
  ProcessTree(const ProcessTree&) = delete;
  ProcessTree& operator=(const ProcessTree&) = delete;
  ~ProcessTree();

  Board& board() const { return *board_; }
  // Starts the first process, once the board is filled in, and gives its id.
  pid_t start();
  // Has the keeper reap a process if it is an orphan, now that its fate has been read.
  void release(pid_t ended) const;
  // The pipe of Records, which does not block.
  int records() const { return records_; }

 private:
  int board_file_;
  Board* board_ = nullptr;
  int records_ = -1;
  int lifeline_ = -1;
  pid_t keeper_ = 0;
};

// Whether any thread of the process has something to do now, other than to compute.
bool is_busy(pid_t process, const Board& board);
// How long the thread has waited for a CPU, in all. 0 if the kernel does not say.
Duration time_without_cpu(pid_t process, pid_t thread);
// The signal that killed a process which is now a zombie, or 0. Nothing if it is gone.
std::optional<Signal> fatal_signal_of(pid_t process);

}  // namespace timersim
