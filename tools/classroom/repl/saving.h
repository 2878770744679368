// From what was typed to a scenario that passes.
#pragma once

#include <cstdint>
#include <string>
#include <tl/expected.hpp>

#include "tools/language/source.h"
#include "tools/views/diagnostic.h"

namespace timersim {

// Fills in results and `expect` lines as `run --update` does. The result has been checked on every
// profile that it names.
tl::expected<std::string, Diagnostic> as_passing_scenario(const Source& typed, int64_t max_steps);

}  // namespace timersim
