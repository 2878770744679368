// The options that change a run's limits.
#pragma once

#include "tools/cli/command.h"
#include "tools/commands/run_limits.h"

namespace timersim {

inline constexpr Option kMaxStepsOption = {"max-steps", "N", "give up on a run after N steps"};
inline constexpr Option kMaxThreadsOption = {
    "max-threads", "N", "give up on a run that has more than N threads and processes"};
inline constexpr Option kMaxTimersOption = {"max-timers", "N",
                                            "give up on a run that has more than N timers"};

RunLimits limits_from(const Arguments& arguments);

}  // namespace timersim
