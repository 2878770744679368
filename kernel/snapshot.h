// The kernel's state at one instant, as plain data. Taking it changes nothing.
#pragma once

#include <cstdint>
#include <vector>

#include "kernel/types.h"
#include "proc/process.h"
#include "sim/trace.h"

namespace timersim {

struct TimerState {
  enum class Phase : uint8_t {
    disarmed,
    armed,
    resting,  // Periodic and expired: it goes on when its signal is taken, or it is read.
  };

  TimerRef timer;
  Phase phase = Phase::disarmed;
  Setting setting;    // The value is the time to the deadline, negative once that has passed.
  Signal signal = 0;  // 0 if it sends none.
  bool on_cpu_clock = false;
};

struct ThreadState {
  Tid id{};
  SignalSet blocked;
  SignalSet pending;
  int handler_depth = 0;
};

struct ProcessSnapshot {
  Pid id{};
  ProcessState state = ProcessState::alive;
  SignalSet pending;
  SignalSet caught;
  SignalSet ignored;  // By request or by default.
  std::vector<ThreadState> threads;
  std::vector<TimerState> timers;
};

struct Snapshot {
  Instant time;
  uint32_t jiffies = 0;                    // The 32-bit counter.
  std::vector<ProcessSnapshot> processes;  // Oldest first, zombies included.
};

}  // namespace timersim
