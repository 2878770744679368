// How much simulated CPU time a thread's work costs. Calls are priced by counting them, so that
// they cost the same on every run; only plain computation has to be measured.
#pragma once

#include <cstdint>
#include <utility>

#include "proc/cpu_account.h"
#include "sim/time.h"

namespace timersim::exec {

enum class Effort : uint8_t {
  bookkeeping,    // A call that the model serves.
  work,           // One that the real kernel serves.
  poll,           // One that only asks whether something has happened yet.
  clock_reading,  // A poll that a real program makes without entering the kernel.
};

class CpuMeter {
 public:
  struct Charge {
    Duration amount;
    CpuMode mode;
  };

  // Each poll in a row costs more than the last, so that a long wait takes few of them. Other calls
  // are free until there are so many that the thread may be waiting for time to pass.
  Charge for_call(Effort effort) {
    const bool in_kernel = ++calls_ % 2 == 0 && effort != Effort::clock_reading;
    const CpuMode mode = in_kernel ? CpuMode::kernel : CpuMode::user;
    if (effort >= Effort::poll) return {kPollStep * ++polls_, mode};
    if (effort == Effort::work) polls_ = 0;
    return {calls_ > kFreeCalls ? kCallCost : 0_ns, mode};
  }

  // Computation costs what it really took, but only once there is enough to matter.
  Duration for_computation(Duration real) {
    unpaid_ += real;
    computes_ = computes_ || unpaid_ >= kNoticeableComputation;
    return computes_ ? std::exchange(unpaid_, {}) : 0_ns;
  }

  // Call when time has passed while the thread was blocked.
  void rest() {
    calls_ = polls_ = 0;
    computes_ = false;
  }

 private:
  static constexpr Duration kPollStep = 1_us;
  static constexpr int64_t kFreeCalls = 1000;
  static constexpr Duration kCallCost = 10_us;
  static constexpr Duration kNoticeableComputation = 20_ms;

  int64_t calls_ = 0;
  int64_t polls_ = 0;
  Duration unpaid_;
  bool computes_ = false;
};

}  // namespace timersim::exec
