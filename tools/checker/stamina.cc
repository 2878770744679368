#include "tools/checker/stamina.h"

#include <ctime>
#include <string>

#include "tools/language/format.h"

namespace timersim {

Duration Stamina::cpu_time() {
  timespec used = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return 1_s * used.tv_sec + 1_ns * used.tv_nsec;
}

std::optional<Excess> Stamina::check() const {
  const char* const remedy = "--max-steps takes its place";
  if (spent_ > limits_.repetitions) {
    return Excess{std::to_string(limits_.repetitions) + " recorded rounds and events", remedy};
  }
  if (limits_.cpu_time && cpu_time() - started_ > *limits_.cpu_time) {
    return Excess{format_duration(*limits_.cpu_time) + " of real computing", remedy};
  }
  return std::nullopt;
}

}  // namespace timersim
