// What a scenario does on the model, as a guide to running it on a real kernel.
#pragma once

#include <cstddef>
#include <set>

#include "tools/checker/machine.h"

namespace timersim {

struct Prediction {
  bool finished = false;  // Within the steps that a real run can afford.
  Instant end;
  Duration cpu_time;  // Of every `compute`.
  size_t cpus = 1;
  Duration shortest_interval = Duration::max();
  Duration closest_after_tick = Duration::max();  // Of the deadlines that are not on one.
  bool kills_a_process = false;
  bool calls_for_slack = false;  // It sets or reads a thread's timer slack.
  bool reads_zero_slack = false;
  bool chooses_callback_id = false;  // It makes a SIGEV_THREAD timer while it may choose ids.

  std::set<Instant> times;   // At which anything was observed.
  std::set<Number> amounts;  // Every figure that depends on latency, as below.
};

// Runs the scenario to its end, past any expectation that fails.
Prediction predict(const Scenario& scenario);

// Whether a real kernel's latency shows in a field, or in a call's result.
bool depends_on_latency(Field field);
bool depends_on_latency(const CallSpec& call);

}  // namespace timersim
