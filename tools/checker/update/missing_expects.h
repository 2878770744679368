// Writes `expect` lines for the events that no line claimed.
#pragma once

#include "tools/checker/update/edits.h"
#include "tools/checker/update/recording.h"

namespace timersim {

void add_missing_expects(const Scenario& scenario, const Recording& recording, Edits& edits);

}  // namespace timersim
