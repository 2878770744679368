// The CPU time of a thread or a process.
#pragma once

#include <algorithm>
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
  exact_user = 3,  // No clock id stands for this one.
};

constexpr bool is_exact(CpuMeasure measure) { return measure >= CpuMeasure::exact; }

// As getrusage gives it.
struct CpuUsage {
  Duration user;
  Duration system;
};

// Keeps totals and the rates at which they grow, so a computation costs the same however long it
// is. A tick charges whatever ran just before it.
class CpuAccount {
 public:
  explicit CpuAccount(Tick tick) : tick_(tick) {}

  // One thread starts or stops running. Times must not go back.
  void start(CpuMode mode, Instant now) { change(mode, +1, now); }
  void stop(CpuMode mode, Instant now) { change(mode, -1, now); }

  // Sets every measure back to zero.
  void reset(Instant now) {
    std::ranges::fill(totals_, Duration());
    since_ = now;
    reported_ = {};
  }

  // How many threads are adding to this measure.
  int rate(CpuMeasure measure) const {
    const bool is_user = measure == CpuMeasure::user_ticks || measure == CpuMeasure::exact_user;
    return is_user ? running_in_user_mode_ : running_;
  }

  Duration read(CpuMeasure measure, Instant now) const {
    const Duration each =
        is_exact(measure) ? now - since_ : tick_.length() * tick_.count(since_, now);
    return totals_[static_cast<int>(measure)] + each * rate(measure);
  }

  // The exact total, split as the ticks fell. Neither part is ever less than it was last time.
  CpuUsage usage(Instant now) {
    const Duration total = read(CpuMeasure::exact, now);
    const int64_t all = read(CpuMeasure::all_ticks, now).ns();
    const int64_t in_kernel = all - read(CpuMeasure::user_ticks, now).ns();
    const Duration share(all == 0 ? 0
                                  : static_cast<int64_t>(__int128{total.ns()} * in_kernel / all));
    const Duration system = std::clamp(share, reported_.system, total - reported_.user);
    return reported_ = {total - system, system};
  }

 private:
  void change(CpuMode mode, int threads, Instant now) {
    using enum CpuMeasure;
    for (const auto measure : {all_ticks, user_ticks, exact, exact_user}) {
      totals_[static_cast<int>(measure)] = read(measure, now);
    }
    since_ = now;
    running_ += threads;
    if (mode == CpuMode::user) running_in_user_mode_ += threads;
  }

  Tick tick_;
  Instant since_;
  Duration totals_[4];  // By measure, as of `since_`.
  CpuUsage reported_;
  int running_ = 0;
  int running_in_user_mode_ = 0;
};

}  // namespace timersim
