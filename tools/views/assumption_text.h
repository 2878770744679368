// In words, how a run depends on a profile's assumed rules.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/analysis/assumptions.h"

namespace timersim {

// "with 'kept' this would give interval=1s"
std::string consequence_of(const Assumption& assumption);

// "hz = 100; highres = no"
std::string answers_of(const std::vector<Assumption>& assumptions, const Profile& profile);

}  // namespace timersim
