// Lines of C that a scenario cannot take, and what to write for each.
#pragma once

#include <optional>

#include "tools/language/source.h"

namespace timersim {

// For a line on which `mistake` was found: what its writer meant, if the line is C.
std::optional<Mistake> c_habit(const Mistake& mistake, const Source& source, Span line);

}  // namespace timersim
