// Runs scenarios on the model.
#pragma once

#include <memory>
#include <optional>

#include "sim/trace.h"
#include "tools/checker/checker.h"

namespace timersim {

// A new kernel, which reports to `tracer` if there is one.
std::unique_ptr<Machine> make_simulator(const Scenario& scenario, TraceListener* tracer = nullptr);

// check() on such a kernel. A `chooser` takes the place of the file's `choice` settings.
std::optional<Failure> simulate(const Scenario& scenario, RunListener& listener,
                                TraceListener* tracer = nullptr, Chooser* chooser = nullptr);

// Whether the file parses and passes. The limit on steps is low, so the answer is quick.
bool holds_on_model(const Source& source, const Profile& profile);

}  // namespace timersim
