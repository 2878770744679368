// Numbers, times and users' text as they are written in C.
#pragma once

#include <string>
#include <string_view>

#include "tools/language/scenario.h"

namespace timersim {

// The nearest value that a long long has.
std::string c_integer(Number number);
// "1500 * MS".
std::string c_duration(Number nanoseconds);
// A comment of one line, which no text can end early.
std::string c_comment(std::string_view text);
// The text without what is special in a string of C, JSON, the shell or TAP.
std::string plain_text(std::string_view text);

}  // namespace timersim
