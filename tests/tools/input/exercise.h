// Puts any bytes through the parser, the checker and --update, on the model only.
#pragma once

#include <string>
#include <string_view>

namespace timersim {

// Says which promise was broken, or gives nothing. Most faults are left for a sanitizer to catch.
std::string exercise(std::string_view bytes);

}  // namespace timersim
