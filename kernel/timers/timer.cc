#include "kernel/timers/timer.h"

#include "kernel/system.h"

namespace timersim {

[[gnu::noinline]] void Timer::trace(Fact fact, Clause clause, Signal signal) const {
  if (system().listener == nullptr) return;
  if (fact == Fact::armed) note(Change::timer_aimed);
  const bool counts_down = fact == Fact::armed || fact == Fact::reloaded;
  system().trace({.fact = fact,
                  .clause = clause,
                  .process = name().process,
                  .timer = name(),
                  .signal = signal,
                  .value = counts_down ? time_left() : 0_ns,
                  .interval = counts_down ? interval_ : 0_ns});
}

[[gnu::noinline]] void Timer::trace_skipped(Fact fact, Clause clause, int64_t count) const {
  if (count <= 0 || system().listener == nullptr) return;
  const Duration step = step_for(interval_);
  system().trace({.fact = fact,
                  .clause = clause,
                  .process = name().process,
                  .timer = name(),
                  .count = count,
                  .value = step - time_left(),
                  .interval = step});
}

void Timer::note(Change change, Signal signal) const {
  if (system().listener == nullptr) return;
  const bool can_be_set = &clock() == &system().timeline.realtime();
  system().note({.change = change,
                 .clock = clock().counts_cpu_time() ? TimeBase::cpu
                          : can_be_set              ? TimeBase::time_of_day
                                                    : TimeBase::elapsed,
                 .process = name().process,
                 .timer = name(),
                 .signal = signal,
                 .step = interval_.is_zero() ? 0_ns : step_for(interval_)});
}

}  // namespace timersim
