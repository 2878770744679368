// How a command ends.
#pragma once

#include <cstdint>
#include <string>
#include <tl/expected.hpp>
#include <vector>

#include "tools/views/diagnostic.h"

namespace timersim {

enum class ExitCode : uint8_t { ok = 0, failed = 1, wrong_input = 2 };

// A value, or the mistakes in the file that it was to come from.
template <typename Value>
using OrMistakes = tl::expected<Value, std::vector<Diagnostic>>;

// Thrown when the options are wrong, or ask for something that cannot be done here.
struct UsageError {
  std::string message;
  std::vector<Diagnostic>
      mistakes;  // If the cause is a file that an option names, show these instead.
};

}  // namespace timersim
