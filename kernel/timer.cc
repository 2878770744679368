#include "kernel/timer.h"

#include "kernel/system.h"

namespace timersim {

void Timer::trace(Fact fact, Clause clause, Signal signal) const {
  if (system_.listener == nullptr) return;
  const bool counts_down = fact == Fact::armed || fact == Fact::reloaded;
  system_.trace({.fact = fact,
                 .clause = clause,
                 .process = name_.process,
                 .timer = name_,
                 .signal = signal,
                 .value = counts_down ? time_left() : 0_ns,
                 .interval = counts_down ? interval_ : 0_ns});
}

void Timer::trace_skipped(Fact fact, Clause clause, int64_t count) const {
  if (count <= 0 || system_.listener == nullptr) return;
  const Duration step = step_for(interval_);
  system_.trace({.fact = fact,
                 .clause = clause,
                 .process = name_.process,
                 .timer = name_,
                 .count = count,
                 .value = step - time_left(),
                 .interval = step});
}

}  // namespace timersim
