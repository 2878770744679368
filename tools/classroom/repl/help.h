// How each call, statement and setting is written.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace timersim {

// Whole lines, or nothing if the word is not one of help_words().
std::string help_on(std::string_view word);

// With "calls", "statements" and "settings", which stand for all of their kind.
std::vector<std::string> help_words();

}  // namespace timersim
