// Runs trials side by side, each in a process of its own.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "tools/exec/explore/trial.h"

namespace timersim::exec {

// How many CPUs this process may use.
size_t usable_cpus();

// Starts the plans that `next` gives, `jobs` at a time, and passes their trials to `take` in that
// order, until it gives false. Those under way are then left to end, so that they leave no files
// half made. If timersim is killed, so are they.
void run_trials(const Program& program, SharedInput& input, size_t jobs,
                const std::function<std::optional<Plan>()>& next,
                const std::function<bool(Trial&)>& take);

}  // namespace timersim::exec
