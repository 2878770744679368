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

// Things end in many ways, and only the machine knows them all. So this counts what is made, and
// asks the machine what is left only when that count passes a limit.
class Census {
 public:
  Census(const Limits& limits, const Machine& machine) : limits_(limits), machine_(machine) {}

  std::optional<Excess> note(const Created& created);

 private:
  std::optional<Excess> recount();

  Limits limits_;
  const Machine& machine_;
  // How many more can be made before the next count.
  int64_t spare_threads_ = limits_.threads - 1;
  int64_t spare_timers_ = limits_.timers;
  int64_t most_descriptors_ = 0;  // No process has more for a child to inherit.
};

}  // namespace timersim
