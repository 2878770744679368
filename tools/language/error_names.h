// The names of Linux's error numbers. The host's C library may have other names and numbers.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace timersim {

// Takes any letter case.
std::optional<int> find_error(std::string_view name);
// "0" for no error, and "-1" for a number that has no name.
std::string error_name(int error);
// In alphabetical order.
std::vector<std::string> error_names();

}  // namespace timersim
