// `compare`: where systems differ on a scenario.
#pragma once

#include <ostream>
#include <vector>

#include "tools/commands/run_limits.h"
#include "tools/commands/status.h"

namespace timersim {

struct CompareOptions {
  std::vector<const Profile*> profiles;  // If empty, all of them.
  RunLimits limits;
};

// A difference is no failure: it fails only if a run reaches a limit.
OrMistakes<ExitCode> compare_source(const Source& source, const CompareOptions& options,
                                    std::ostream& out);

}  // namespace timersim
