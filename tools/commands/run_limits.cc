#include "tools/commands/run_limits.h"

#include <algorithm>

namespace timersim {
namespace {

// A debug build is so slow that a limit on CPU time would stop runs that do end.
#ifdef NDEBUG
constexpr bool kIsOptimised = true;
#else
constexpr bool kIsOptimised = false;
#endif

}  // namespace

void RunLimits::apply(Scenario& scenario) const {
  scenario.config.max_steps = max_steps.value_or(KernelConfig{}.max_steps);
  scenario.limits = limits;
  if (!max_steps && kIsOptimised) scenario.limits.cpu_time = 7_s;
}

void RunLimits::apply_for_recording(Scenario& scenario) const {
  // A long file needs more steps than the usual limit, without being endless.
  constexpr int64_t kStepsForALine = 20;
  const int64_t steps =
      std::max(kMaxStepsWhenRecording, kStepsForALine * std::ssize(scenario.statements));
  apply(scenario);
  scenario.config.max_steps = max_steps.value_or(steps);
}

void RunLimits::apply_for_updating(Scenario& scenario) const {
  constexpr int64_t kMostRepetitions = 1'000'000;
  apply(scenario);
  if (!max_steps) scenario.limits.repetitions = kMostRepetitions + std::ssize(scenario.statements);
}

}  // namespace timersim
