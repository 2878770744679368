// Changes to a session's text. Every line of it, the last too, ends in a newline.
#pragma once

#include <string>
#include <string_view>

#include "tools/language/scenario.h"

namespace timersim {

// With plain line ends.
std::string session_text_of(const Source& source);
// The same, but with paths on its `profile` line that do not depend on the file's folder.
std::string with_full_profile_paths(const Source& source);

// Puts a setting with the others, in place of the one that it overrides.
std::string with_setting(const std::string& text, const std::string& setting);

// Without the statements from the one at `first` on. Handlers stay.
std::string without_statements_from(const Scenario& scenario, Span first);

// With each `repeat` written out, round by round.
std::string without_repeats(const Scenario& scenario);

}  // namespace timersim
