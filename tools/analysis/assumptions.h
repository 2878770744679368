// Finds where a run depends on a profile's assumed rules, by running it with their other answers.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "kernel/rules.h"
#include "tools/analysis/observed_run.h"

namespace timersim {

// The first place at which another answer to one rule would show.
struct Assumption {
  const RuleInfo* rule = nullptr;
  size_t order = 0;  // Of the happening that it concerns, or that it follows.
  Happening::Key key;

  std::string other_answer;
  // The parts of that happening that would differ. Empty if it would not happen.
  Happening::Cell instead;
  std::string extra;  // If not empty, `instead` is of something more that would happen: its name.
};

struct Assumptions {
  // Each rule is in at most one list, and both are in the run's order.
  std::vector<Assumption> outcomes;
  // Rules whose other answers only shift times: by two ticks at most, and at most by a quarter.
  std::vector<Assumption> timings;
  bool is_complete = true;  // False if the run was too long to try every answer.
};

// The source must parse on the profile. The work is bounded, whatever the run's own limits are.
Assumptions find_assumptions(const Source& source, const Profile& profile);

}  // namespace timersim
