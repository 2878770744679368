// A comparison, side by side.
#pragma once

#include <ostream>

#include "tools/analysis/comparison.h"

namespace timersim {

void write_comparison(std::ostream& out, const Comparison& comparison);

}  // namespace timersim
