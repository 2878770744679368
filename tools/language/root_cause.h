// Habits from other notations trip the parser some way from where they stand. This names them.
#pragma once

#include <string_view>

#include "tools/language/source.h"

namespace timersim {

inline constexpr std::string_view kBlank = "?";
inline constexpr std::string_view kUnfilledBlank =
    "this blank is not filled in: write your answer in place of the '?'";

// A better account of a mistake that was found on this line, or else the same one.
Mistake root_cause(Mistake mistake, const Source& source, Span line);

}  // namespace timersim
