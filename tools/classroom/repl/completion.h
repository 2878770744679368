// What Tab offers. It comes from the tables of calls, constants and commands.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace timersim {

struct Completion {
  size_t typed = 0;  // How many bytes before the cursor each choice replaces.
  // In order. Each ends in what must follow it, such as a call's '('.
  std::vector<std::string> choices;
};

// Gives the names in a folder. Those of folders end in '/'.
using ListFolder = std::function<std::vector<std::string>(const std::string& folder)>;

// `names` are the session's threads, timers and handlers.
Completion complete(std::string_view before_cursor, const std::vector<std::string>& names,
                    const ListFolder& list_folder);

}  // namespace timersim
