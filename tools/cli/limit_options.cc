#include "tools/cli/limit_options.h"

#include <ctime>

namespace timersim {
namespace {

Duration thread_cpu_time() {
  timespec used = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return 1_s * used.tv_sec + 1_ns * used.tv_nsec;
}

}  // namespace

RunLimits limits_from(const Arguments& arguments) {
  RunLimits options{arguments.positive_number("max-steps")};
  Limits& limits = options.limits;
  limits.threads = arguments.positive_number("max-threads").value_or(limits.threads);
  limits.timers = arguments.positive_number("max-timers").value_or(limits.timers);
  limits.cpu_clock = thread_cpu_time;
  return options;
}

}  // namespace timersim
