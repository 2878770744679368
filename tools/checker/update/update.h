// Rewrites a scenario's expectations from what happens when it runs.
//
// Expectations that hold are left as they are written, and so is a bare call that succeeds, unless
// it is made only for its answer or the whole file is bare.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "tools/checker/checker.h"
#include "tools/language/source.h"

namespace timersim {

// check() on a new machine. It may adjust the scenario's limits first.
using RunScenario = std::function<std::optional<Failure>(Scenario&, RunListener&)>;

// The source's text with its expectations mended as far as they can be. Some failures no
// expectation can mend, such as a call on a thread that has ended, so check the result.
std::string update_expectations(const Source& source, const Profile& profile,
                                const RunScenario& run);

}  // namespace timersim
