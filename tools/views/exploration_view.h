// The outcomes that `explore` has found, side by side, and its verdict.
#pragma once

#include <ostream>
#include <string>

#include "tools/analysis/explore/exploration.h"

namespace timersim {

// "If main is held up for 1s before line 3, main takes SIGALRM first, and pause never returns."
std::string breaking_sentence(const Account& account);

void write_exploration(std::ostream& out, const Source& source, const Exploration& exploration);
void write_margin(std::ostream& out, const Source& source, const Margin& margin);

}  // namespace timersim
