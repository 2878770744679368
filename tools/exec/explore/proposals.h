// Which deviations are worth trying, from what a run has seen at each point.
#pragma once

#include <cstdint>
#include <vector>

#include "tools/exec/explore/schedule.h"

namespace timersim::exec {

struct Sighting {
  Point point;
  Instant time;
  uint64_t site = 0;   // The same each time round a loop.
  int64_t answer = 0;  // If there is only one to try.
  std::vector<Instant> deadlines;
  bool has_company = false;  // There are other threads.
  bool reads_clock = false;
  bool is_in_library = false;
};

struct Survey {
  std::vector<Sighting> sightings;
  std::vector<Instant> instants;  // At which anything happened, rising.
  Duration length;                // Of the run, less its delays.
  Duration shortest_period = Duration::max();
};

struct Proposal {
  // Lower tiers go first. This one is for a library's instructions, which have no useful order.
  static constexpr int kShuffled = 3;

  Deviation deviation;
  int tier = 0;
};

// The likeliest come first. No delay is longer than `most`.
std::vector<Proposal> propose(const Survey& survey, Duration most);

// To so many significant digits.
Duration rounded_up_to_digits(Duration length, int digits);

}  // namespace timersim::exec
