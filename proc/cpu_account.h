// The CPU time of a thread or a process.
#pragma once

#include <cstdint>

#include "sim/tick.h"
#include "sim/time.h"

namespace timersim {

enum class CpuMode : uint8_t { user, kernel };

// The ways to read an account, numbered as in Linux's CPU clock ids.
enum class CpuMeasure : uint8_t {
  all_ticks = 0,   // A whole tick for each tick that found a thread running.
  user_ticks = 1,  // The same, in user mode only.
  exact = 2,
};

// Keeps totals and the rates at which they grow, so a computation costs the same however long it
// is. A tick charges whatever ran just before it.
class CpuAccount {
 public:
  explicit CpuAccount(Tick tick) : tick_(tick) {}

  // One thread starts or stops running. Times must not go back.
  void start(CpuMode mode, Instant now) { change(mode, +1, now); }
  void stop(CpuMode mode, Instant now) { change(mode, -1, now); }

  // How many threads are adding to this measure.
  int rate(CpuMeasure measure) const {
    return measure == CpuMeasure::user_ticks ? running_in_user_mode_ : running_;
  }

  Duration read(CpuMeasure measure, Instant now) const {
    const Duration each =
        measure == CpuMeasure::exact ? now - since_ : tick_.length() * tick_.count(since_, now);
    return totals_[static_cast<int>(measure)] + each * rate(measure);
  }

 private:
  void change(CpuMode mode, int threads, Instant now) {
    for (const auto measure : {CpuMeasure::all_ticks, CpuMeasure::user_ticks, CpuMeasure::exact}) {
      totals_[static_cast<int>(measure)] = read(measure, now);
    }
    since_ = now;
    running_ += threads;
    if (mode == CpuMode::user) running_in_user_mode_ += threads;
  }

  Tick tick_;
  Instant since_;
  Duration totals_[3];  // By measure, as of `since_`.
  int running_ = 0;
  int running_in_user_mode_ = 0;
};

}  // namespace timersim
