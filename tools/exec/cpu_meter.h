// How much simulated CPU time a thread's work costs. Calls and clock readings are priced by
// counting them, so that they cost the same on every run; only plain computation has to be
// measured.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "proc/cpu_account.h"
#include "sim/time.h"

namespace timersim::exec {

enum class Effort : uint8_t {
  bookkeeping,    // A call that the model serves.
  work,           // One that the real kernel serves.
  quick_work,     // The same, for a call whose end the tracer need not see.
  poll,           // One that only asks whether something has happened yet.
  clock_reading,  // One that reads a clock, and is not made through the vDSO.
};

class CpuMeter {
 public:
  struct Charge {
    Duration amount;
    CpuMode mode;
  };

  static constexpr Duration kReading = 100_ns;

  // Each poll in a row costs more than the last, so that a long wait takes few of them. Other calls
  // are free until there are so many that the thread may be waiting for time to pass.
  Charge for_call(Effort effort) {
    ++calls_;
    switch (effort) {
      case Effort::clock_reading:
        return {
            kReading + kPollStep * std::max<int64_t>(++row_.slow_readings - kCheapSlowReadings, 0),
            CpuMode::user};
      case Effort::poll: return by_turns(kPollStep * ++row_.polls);
      case Effort::quick_work: {
        const bool is_due = is_quick_work_due_after(calls_ - 1);
        row_ = {};
        ++quick_calls_;
        return is_due ? by_turns(kCallCost * kQuickBatch) : Charge{};
      }
      case Effort::work: row_ = {}; break;
      case Effort::bookkeeping: break;
    }
    return calls_ > kFreeCalls ? by_turns(kCallCost) : Charge{};
  }
  // Quick calls are paid for in batches. This tells whether the next one completes a batch.
  bool is_quick_work_due() const { return is_quick_work_due_after(calls_); }

  // What a reading through the vDSO costs now. So many in a row that the thread must be waiting for
  // the clock, and each costs a nanosecond more than the last.
  Duration price_of_reading() const {
    return std::clamp(
        kReading + Duration(row_.readings + row_.scattered_readings / kScatteredPerReading -
                            kCheapReadings),
        kReading, 10_ms);
  }
  void count_readings(int64_t count) {
    (row_.leases_in_doubt > 0 ? row_.scattered_readings : row_.readings) += count;
  }
  // Call when a lease has run out. A loop that waits is then at the same place each time, and a
  // profiler is not.
  void note_place_of_reading(uint64_t stack_pointer) {
    const bool has_moved = row_.place != 0 && row_.place != stack_pointer;
    row_.place = stack_pointer;
    row_.leases_in_doubt = has_moved ? kLeasesInDoubt : std::max(row_.leases_in_doubt - 1, 0);
  }

  // Computation costs what it really took, but only once there is enough to matter.
  Duration for_computation(Duration real) {
    unpaid_ += real;
    computes_ = computes_ || unpaid_ >= kNoticeableComputation;
    return computes_ ? std::exchange(unpaid_, {}) : 0_ns;
  }

  // Call when time has passed while the thread was blocked.
  void rest() {
    calls_ = 0;
    row_ = {};
    computes_ = false;
  }

 private:
  static constexpr Duration kPollStep = 1_us;
  static constexpr int64_t kFreeCalls = 1000;
  static constexpr Duration kCallCost = 10_us;
  static constexpr int64_t kQuickBatch = 25;
  static constexpr int64_t kCheapReadings = 2'000'000;
  static constexpr int64_t kScatteredPerReading = 50;
  static constexpr int kLeasesInDoubt = 12;
  static constexpr int64_t kCheapSlowReadings = 10'000;
  static constexpr Duration kNoticeableComputation = 20_ms;

  bool is_quick_work_due_after(int64_t calls) const {
    return calls >= kFreeCalls && (quick_calls_ + 1) % kQuickBatch == 0;
  }
  // Half of a call's time is the kernel's.
  Charge by_turns(Duration amount) {
    in_kernel_ = !in_kernel_;
    return {amount, in_kernel_ ? CpuMode::kernel : CpuMode::user};
  }

  int64_t calls_ = 0;
  int64_t quick_calls_ = 0;
  struct {
    int64_t polls = 0;
    int64_t readings = 0;
    int64_t scattered_readings = 0;
    int64_t slow_readings = 0;
    uint64_t place = 0;
    int leases_in_doubt = 0;
  } row_;  // Since it last blocked or did some work.
  Duration unpaid_;
  bool computes_ = false;
  bool in_kernel_ = true;
};

}  // namespace timersim::exec
