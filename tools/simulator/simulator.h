// Runs scenarios on the model.
#pragma once

#include <optional>

#include "sim/trace.h"
#include "tools/runner/checker.h"

namespace timersim {

// check() on a new kernel, which reports to `tracer` if there is one.
std::optional<Failure> simulate(const Scenario& scenario, RunListener& listener,
                                TraceListener* tracer = nullptr);

}  // namespace timersim
