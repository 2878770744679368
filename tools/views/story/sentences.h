// Why a step happened, in plain words and with its numbers.
#pragma once

#include <string>

#include "tools/views/story/story.h"

namespace timersim {

// "Timer t expires at 200ms, but its signal from 100ms is still pending, so this is overrun 1."
// It is printable, and has one line for each note of a remark.
std::string sentence_for(const Step& step, const Story& run);

// The rule that the sentence applies, if there is one.
Clause clause_for(const Step& step);

}  // namespace timersim
