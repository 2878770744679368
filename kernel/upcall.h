// What Kernel::run_until reports: the moments at which the program has something to do or know.
#pragma once

#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

#include "kernel/types.h"

namespace timersim {

// A thread is back in its own code: its last call has returned, or it has been roused.
struct Resumed {
  Tid thread;
  Result<int64_t> result;  // Of a call that can block. The others gave theirs when made.
};

// A thread enters a handler, which lasts until it calls sigreturn.
struct HandlerEntered {
  Tid thread;
  Pid process;
  Handler handler;
  SignalInfo info;
};

// The handlers that have just been stacked on a thread, and what they did to its call.
struct Interruption {
  struct Frame {
    SignalInfo info;
    SignalSet saved_mask;
  };
  std::vector<Frame> frames;
  std::optional<Result<int64_t>> result;  // Without one, the call is to be made again.
};

struct ThreadEnded {
  Tid thread;
};

// Follows the ThreadEnded of each of its threads.
struct ProcessEnded {
  Pid process;
  ExitStatus status;
};

// Nothing happened, and this is why the kernel stopped.
enum class Pause : uint8_t {
  time_reached,  // Everything up to and at the given time is done.
  nothing_left,  // There was no time limit, and nothing will ever happen.
  out_of_steps,
};

using Upcall = std::variant<Pause, Resumed, HandlerEntered, ThreadEnded, ProcessEnded>;

}  // namespace timersim
