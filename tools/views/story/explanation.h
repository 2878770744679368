// A run told in sentences, with its long repeats folded.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

#include "tools/views/story/story.h"

namespace timersim {

struct Sentence {
  enum class Kind : uint8_t { program, kernel, fold, warning };

  Kind kind;
  Instant time;
  size_t line = 0;
  std::string text;
  Clause clause;
};

// Leaves out the script's checks. The story must be in order.
void explain(const Story& run, const std::function<void(const Sentence&)>& tell);

}  // namespace timersim
