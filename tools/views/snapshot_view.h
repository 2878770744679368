// The kernel's state at one instant, as tables of text. The trace page's tables, which follow a
// whole run, are in chart/state_tables.h.
#pragma once

#include <map>
#include <ostream>

#include "kernel/kernel.h"
#include "tools/checker/names.h"
#include "tools/language/scenario.h"

namespace timersim {

// A scenario's run, stopped at `now`.
struct PausedRun {
  const Scenario& scenario;
  const Names& names;
  const std::map<Tid, const Call*>& calls_under_way;
  Instant now;
  Snapshot snapshot;
};

void write_timers(std::ostream& out, const PausedRun& run);
void write_signals(std::ostream& out, const PausedRun& run);
void write_threads(std::ostream& out, const PausedRun& run);

}  // namespace timersim
