#include "tools/cli/limit_options.h"

#include <algorithm>

namespace timersim {

LimitOptions LimitOptions::from(const Arguments& arguments) {
  LimitOptions options{arguments.positive_number("max-steps")};
  Limits& limits = options.limits;
  limits.threads = arguments.positive_number("max-threads").value_or(limits.threads);
  limits.timers = arguments.positive_number("max-timers").value_or(limits.timers);
  return options;
}

void LimitOptions::apply(Scenario& scenario) const {
  scenario.config.max_steps = max_steps.value_or(scenario.config.max_steps);
  scenario.limits = limits;
}

void LimitOptions::apply_for_recording(Scenario& scenario) const {
  // A file is not endless for being long.
  constexpr int64_t kStepsForALine = 20;
  scenario.config.max_steps =
      std::max(kMaxStepsWhenRecording, kStepsForALine * std::ssize(scenario.statements));
  apply(scenario);
}

}  // namespace timersim
