// The options that change a run's limits, for every command that runs a scenario on the model.
#pragma once

#include <cstdint>
#include <optional>

#include "tools/cli/command.h"
#include "tools/language/scenario.h"

namespace timersim {

inline constexpr Option kMaxStepsOption = {"max-steps", "N",
                                           "give up on a run after this many steps"};
inline constexpr Option kMaxThreadsOption = {
    "max-threads", "N", "give up on a run that has more threads and processes"};
inline constexpr Option kMaxTimersOption = {"max-timers", "N",
                                            "give up on a run that has more timers"};

// The limit on steps where every event is kept or shown, which costs far more than a step does.
inline constexpr int64_t kMaxStepsWhenRecording = 2'000'000;

struct LimitOptions {
  static LimitOptions from(const Arguments& arguments);

  void apply(Scenario& scenario) const;
  // For a run whose every event is kept or shown.
  void apply_for_recording(Scenario& scenario) const;
  // For one that keeps what the script sees, but nothing of the kernel's other steps.
  void apply_for_updating(Scenario& scenario) const;

  std::optional<int64_t> max_steps;
  Limits limits;
};

}  // namespace timersim
