#include "tools/cli/limit_options.h"

#include <algorithm>

namespace timersim {
namespace {

// Any other build is too slow for its speed to say whether a run is endless.
#ifdef NDEBUG
constexpr bool kIsOptimised = true;
#else
constexpr bool kIsOptimised = false;
#endif

}  // namespace

LimitOptions LimitOptions::from(const Arguments& arguments) {
  LimitOptions options{arguments.positive_number("max-steps")};
  Limits& limits = options.limits;
  limits.threads = arguments.positive_number("max-threads").value_or(limits.threads);
  limits.timers = arguments.positive_number("max-timers").value_or(limits.timers);
  return options;
}

void LimitOptions::apply(Scenario& scenario) const {
  scenario.config.max_steps = max_steps.value_or(KernelConfig{}.max_steps);
  scenario.limits = limits;
  if (!max_steps && kIsOptimised) scenario.limits.cpu_time = 7_s;
}

void LimitOptions::apply_for_recording(Scenario& scenario) const {
  // A file is not endless for being long.
  constexpr int64_t kStepsForALine = 20;
  const int64_t steps =
      std::max(kMaxStepsWhenRecording, kStepsForALine * std::ssize(scenario.statements));
  apply(scenario);
  scenario.config.max_steps = max_steps.value_or(steps);
}

void LimitOptions::apply_for_updating(Scenario& scenario) const {
  constexpr int64_t kMostRepetitions = 1'000'000;
  apply(scenario);
  if (!max_steps) scenario.limits.repetitions = kMostRepetitions + std::ssize(scenario.statements);
}

}  // namespace timersim
