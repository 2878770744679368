// What Tab offers. It comes from the tables of calls, constants and commands.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace timersim {

struct Completion {
  size_t typed = 0;  // How many bytes before the cursor each choice replaces.
  // In order. Each ends in what must follow it, such as a call's '('.
  std::vector<std::string> choices;
};

// `names` are those that the session has given.
Completion complete(std::string_view before_cursor, const std::vector<std::string>& names);

}  // namespace timersim
