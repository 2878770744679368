#include "kernel/timers/timer.h"

#include "kernel/system.h"

namespace timersim {

void Timer::start_or_call_out() {
  Clock* const other = system().has_callouts ? callout_clock() : nullptr;
  other != nullptr ? start_as_callout(*other) : start();
}

bool Timer::waits_again() {
  if (system().profile.clock_step != ClockStep::callout_checks_clock || time_left() <= 0_ns)
    return false;
  start_or_call_out();
  trace(Fact::reloaded, "timer.never-early");
  return true;
}

// A callout runs out when it was going to, whatever the timer's own clock now says.
TimerState Timer::state(TimerState::Phase phase, Signal signal) const {
  const Clock* const other =
      is_scheduled() && system().profile.clock_step != ClockStep::moves_timers ? callout_clock()
                                                                               : nullptr;
  const Duration left = other != nullptr ? due() - other->now() : time_left();
  return {name(), phase, {left, interval_}, signal, clock().counts_cpu_time()};
}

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
    const bool ignores_steps =
        system().profile.clock_step != ClockStep::moves_timers && callout_clock() != nullptr;
    timersim::trace(system(), {.change = change,
                               .clock = ignores_steps ? TimeBase::elapsed : clock().base(),
                               .process = name().process,
                               .timer = name(),
                               .signal = signal,
                               .step = interval_.is_zero() ? 0_ns : step_for(interval_)});
  });
}

}  // namespace timersim
