// Looks for what a real kernel did with a race among the outcomes that the search finds.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kernel/profile.h"
#include "tools/language/source.h"

namespace timersim {

struct OutcomeMatch {
  enum class Kind : uint8_t { default_run, another_order, with_delay, none };

  Kind kind = Kind::none;
  // If there is none: where the kernel differs from the nearest outcome.
  std::vector<std::string> differences;
  bool was_cut_short = false;
};

// `seen` is from Sightings. The source must parse on the profile.
OutcomeMatch match_outcome(const Source& source, const Profile& profile, const std::string& seen,
                           Duration tolerance);

}  // namespace timersim
