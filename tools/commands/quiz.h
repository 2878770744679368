// `quiz`: a generated exercise. check_source() marks the filled-in sheet.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "tools/commands/status.h"

namespace timersim {

struct QuizOptions {
  int64_t seed = 0;                  // Not negative.
  std::optional<std::string> topic;  // If there is none, the seed chooses it.
  bool answers = false;              // Give the worked answers, not the sheet.
};

// Throws UsageError for an unknown topic.
std::string make_quiz(const QuizOptions& options);

}  // namespace timersim
