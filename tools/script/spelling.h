// Comparing words as people type them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace timersim {

// These three know only ASCII letters.
std::string to_upper(std::string_view word);
std::string to_lower(std::string_view word);
bool same_word(std::string_view a, std::string_view b);

// The end of a message about a wrong word: "; did you mean 'x'?" if one of `valid` is near it,
// else a list of them if they are few, else nothing.
std::string suggestion(std::string_view wrong, const std::vector<std::string>& valid);

}  // namespace timersim
