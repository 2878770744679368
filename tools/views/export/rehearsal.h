// What a scenario does on the model, which decides how its program must be built.
#pragma once

#include <cstdint>
#include <set>

#include "tools/language/scenario.h"

namespace timersim {

struct Rehearsal {
  bool finished = false;  // Within the steps that a real run can afford.
  Duration length;
  Duration cpu_time;
  Duration shortest_interval = Duration::max();
  size_t cpus = 1;
  int64_t events = 0;
  int64_t threads = 1;
  int64_t objects = 0;  // Timers and descriptors.
  bool kills_a_process = false;
  bool ends_in_a_call = false;
  bool reads_zero_slack = false;
  std::set<uint32_t> slow_calls;  // Where those that took time or never returned begin in the text.
};

// Runs the scenario to its end, past any expectation that fails.
Rehearsal rehearse(const Scenario& scenario);

}  // namespace timersim
