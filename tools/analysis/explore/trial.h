// Runs a scenario on one schedule, as far as its first failure, and keeps what the search needs.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tools/analysis/explore/schedule.h"
#include "tools/analysis/portability.h"
#include "tools/checker/checker.h"

namespace timersim {

using Digest = uint64_t;

struct AskedQuestion {
  ChoiceKind kind;
  Instant time;
  size_t candidates = 0;
  bool is_repeat = false;  // See Delay.
  // Equal in runs that have come here by the same steps, whatever the order of independent ones.
  Digest state = 0;
};

struct Trial {
  std::vector<AskedQuestion> questions;
  std::optional<Failure> failure;

  Digest outcome = 0;  // Of what each line and thread saw, but for times, and of the failure.
  Digest order = 0;    // Of all that the kernel did, in order, but for times.
  Digest exact = 0;    // Of all that the program saw and the kernel asked, with times.

  // These two are kept only if the scenario has a tolerance, which is the delay allowed.
  std::vector<Instant> times;  // At which something happened or was due. Sorted, and distinct.
  bool has_all_times = true;

  int64_t work = 0;  // In events, roughly.
};

struct TrialOptions {
  // If set, no wrong result or unclaimed event stops the run, and it ends at this time.
  std::optional<Instant> horizon;
  PortabilityWatch* watch = nullptr;  // Follows the run too.
};

// Such a result or field is no part of an outcome.
bool is_a_time(Type type);
// Whether a run with a horizon goes on after this.
bool is_only_unexpected(const Failure& failure);

Trial run_trial(const Scenario& scenario, const Schedule& schedule, TrialOptions options = {});

}  // namespace timersim
