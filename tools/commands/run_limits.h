// When to give up on a run, for every command that runs a scenario on the model.
#pragma once

#include <cstdint>
#include <optional>

#include "tools/language/scenario.h"

namespace timersim {

// The limit on steps where every event is kept or shown, which costs far more than a step does.
inline constexpr int64_t kMaxStepsWhenRecording = 2'000'000;

struct RunLimits {
  void apply(Scenario& scenario) const;
  // For a run whose every event is kept or shown.
  void apply_for_recording(Scenario& scenario) const;
  // For --update, which keeps each result and signal but not the kernel's trace.
  void apply_for_updating(Scenario& scenario) const;

  std::optional<int64_t> max_steps;  // If the user gave it, it replaces the usual limits on length.
  Limits limits;
};

}  // namespace timersim
