#include "tools/cli/limit_options.h"

namespace timersim {

RunLimits limits_from(const Arguments& arguments) {
  RunLimits options{arguments.positive_number("max-steps")};
  Limits& limits = options.limits;
  limits.threads = arguments.positive_number("max-threads").value_or(limits.threads);
  limits.timers = arguments.positive_number("max-timers").value_or(limits.timers);
  return options;
}

}  // namespace timersim
