// What a run leaves unfinished: calls that have not returned, and timers that are still armed.
#pragma once

#include <map>
#include <vector>

#include "tools/checker/machine.h"
#include "tools/views/trace_writer.h"

namespace timersim {

class Ending {
 public:
  void follow(const Observation& observation);
  // For a call whose fate has been told already.
  void leave_out(const Call& call);

  // Runs the machine on past the end, to learn whether each call would ever return.
  std::vector<Remark> describe(const Scenario& scenario, Machine& machine, Instant end);

 private:
  bool run_out(Machine& machine);

  std::map<Tid, const Call*> under_way_;  // Of the script.
};

}  // namespace timersim
