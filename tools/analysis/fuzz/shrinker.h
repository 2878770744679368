// Cuts a disagreement down until every line of it is needed.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tools/analysis/fuzz/generator.h"

namespace timersim {

// Says of each scenario whether the kernel disagrees with it. It takes many at once, since a guest
// has to boot for each batch.
using Disagrees = std::function<std::vector<bool>(const std::vector<std::string>&)>;

Draft shrink(Draft draft, const Generator& generator, const Disagrees& disagrees);

}  // namespace timersim
