// The search itself. It keeps no state of the kernel: each run starts afresh, and departs from an
// earlier one in one more answer. Runs with the fewest such choices come first.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tools/analysis/explore/trial.h"
#include "tools/analysis/explore/unvaried.h"
#include "tools/analysis/observed_run.h"

namespace timersim {

inline constexpr int64_t kUsualMaxRuns = 100'000;

struct SearchOptions {
  Duration delay;                    // In all. It is also how late a time may be.
  int64_t max_runs = kUsualMaxRuns;  // A long run counts as several.
  SetLimits set_limits = [](Scenario& /*scenario*/) {};
  bool stops_at_failure = false;
  std::optional<Instant> horizon;  // See TrialOptions.
};

// The run with the fewest choices, and then the least delay, that has a certain outcome.
struct Witness {
  Profile profile;  // With the answers to open rules.
  Schedule schedule;
  size_t choices = 0;
  Duration delay;
  Digest outcome = 0;
  bool holds = true;
  int64_t work = 0;
};

struct SearchResult {
  std::vector<Witness> witnesses;  // The default run is first, and the rest go by their choices.
  std::vector<UnvariedPoint> unvaried;  // Under posix. In the order of the file.
  int64_t runs = 0;
  bool ran_out_of_runs = false;
  bool ran_out_of_steps = false;  // In some run.
};

// The source must parse on the profile.
SearchResult search(const Source& source, const Profile& profile, const SearchOptions& options);

}  // namespace timersim
