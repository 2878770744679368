// Keeps a run within its limits on threads and timers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "tools/checker/machine.h"

namespace timersim {

// A limit that a run has passed, worded for a message.
struct Excess {
  std::string limit;
  std::string remedy;
};

// Threads and timers end in many ways, and only the machine sees them all. So this counts
// creations, and recounts from the machine's snapshot only when that count passes a limit.
class SizeLimits {
 public:
  SizeLimits(const Limits& limits, const Machine& machine) : limits_(limits), machine_(machine) {}

  std::optional<Excess> note(const Created& created);

 private:
  std::optional<Excess> recount();

  Limits limits_;
  const Machine& machine_;
  // How many more can be made before the next recount.
  int64_t spare_threads_ = limits_.threads - 1;
  int64_t spare_timers_ = limits_.timers;
  int64_t most_descriptors_ = 0;  // An upper bound on what a fork copies.
};

}  // namespace timersim
