// The search itself. It keeps no state of the kernel: each run starts afresh, and departs from an
// earlier one in one more answer. Runs with the fewest such choices come first.
#pragma once

#include <cstdint>
#include <functional>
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
  size_t max_bytes = 250'000'000;  // Of what is kept between runs, as estimated.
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
  bool is_cut_short() const { return ran_out_of_runs || ran_out_of_steps || ran_out_of_memory; }

  std::vector<Witness> witnesses;  // The default run is first, and the rest go by their choices.
  std::vector<UnvariedPoint> unvaried;  // Under posix. In the order of the file.
  int64_t runs = 0;
  bool ran_out_of_runs = false;
  bool ran_out_of_steps = false;  // In some run.
  bool ran_out_of_memory = false;
};

// The source must parse on the profile.
SearchResult search(const Source& source, const Profile& profile, const SearchOptions& options);

// Says how many of a run's questions come before it strays from an outcome that is wanted.
using Guide = std::function<size_t(const Schedule&)>;
// Varies no later question, since that could not lead to the wanted outcome.
SearchResult guided_search(const Source& source, const Profile& profile,
                           const SearchOptions& options, const Guide& guide);

}  // namespace timersim
