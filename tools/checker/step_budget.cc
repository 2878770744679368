#include "tools/checker/step_budget.h"

#include <string>

#include "tools/language/format.h"

namespace timersim {

std::optional<Excess> StepBudget::check() const {
  const char* const remedy = "--max-steps takes its place";
  if (spent_ > limits_.repetitions) {
    return Excess{std::to_string(limits_.repetitions) + " recorded rounds and events", remedy};
  }
  if (is_timed() && limits_.cpu_clock() - started_ > *limits_.cpu_time) {
    return Excess{format_duration(*limits_.cpu_time) + " of real computing", remedy};
  }
  return std::nullopt;
}

}  // namespace timersim
