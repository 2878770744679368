#include "kernel/timers/timer.h"

#include "kernel/system.h"

namespace timersim {

void Timer::trace(Fact fact, Clause clause, Signal signal) const {
  system().if_traced([=, this] {
    if (fact == Fact::armed) trace(Change::timer_aimed);
    const bool counts_down = fact == Fact::armed || fact == Fact::reloaded;
    timersim::trace(system(), {.fact = fact,
                               .clause = clause,
                               .process = name().process,
                               .timer = name(),
                               .signal = signal,
                               .value = counts_down ? time_left() : 0_ns,
                               .interval = counts_down ? interval_ : 0_ns});
  });
}

void Timer::trace_skipped(Fact fact, Clause clause, int64_t count) const {
  if (count <= 0) return;
  system().if_traced([=, this] {
    const Duration step = step_for(interval_);
    timersim::trace(system(), {.fact = fact,
                               .clause = clause,
                               .process = name().process,
                               .timer = name(),
                               .count = count,
                               .value = step - time_left(),
                               .interval = step});
  });
}

void Timer::trace(Change change, Signal signal) const {
  system().if_traced([=, this] {
    const bool can_be_set = &clock() == &system().timeline.realtime();
    timersim::trace(system(), {.change = change,
                               .clock = clock().counts_cpu_time() ? TimeBase::cpu
                                        : can_be_set              ? TimeBase::time_of_day
                                                                  : TimeBase::elapsed,
                               .process = name().process,
                               .timer = name(),
                               .signal = signal,
                               .step = interval_.is_zero() ? 0_ns : step_for(interval_)});
  });
}

}  // namespace timersim
