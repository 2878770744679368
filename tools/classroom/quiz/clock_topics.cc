// Problems on clocks that tick or jump.
#include "tools/classroom/quiz/topics.h"

namespace timersim {
namespace {

// ---- Tick rounding. Times are in microseconds. ----

struct Ticking {
  int length;

  static Ticking set(Dice& dice, Problem& p) {
    const int hz = dice.one_of({50, 100, 200, 250, 1000});
    p.give("hz {}", hz);
    return {1'000'000 / hz};
  }

  // That many whole ticks, and some tenths of one.
  int and_a_bit(Dice& dice, int least, int most) const {
    const int whole = dice.between(least, most);
    return whole * length + length / 10 * dice.between(1, 9);
  }
};

void drifting_sleeps(Dice& dice, Problem& p) {
  p.introduce(
      "Without high-resolution timers, a sleep can end only on a tick. Ticks come hz times a "
      "second, from time 0.");
  const Ticking tick = Ticking::set(dice, p);
  p.give("highres off");
  p.give("wait {}", us(tick.and_a_bit(dice, 0, 2)));
  p.ask("When does this sleep end?", "nanosleep({}) = 0 @?", us(tick.and_a_bit(dice, 0, 4)));
  p.ask("The next starts at once. When does it end?", "nanosleep({}) = 0 @?",
        us(tick.and_a_bit(dice, 0, 4)));
  p.give("compute({})", us(tick.and_a_bit(dice, 0, 1)));
  p.ask("And this, the shortest sleep that one can ask for?", "nanosleep(1ns) = 0 @?");
}

void uneven_period(Dice& dice, Problem& p) {
  p.introduce(
      "Without high-resolution timers, a periodic timer fires only on ticks. They come hz times a "
      "second, from time 0.");
  const Ticking tick = Ticking::set(dice, p);
  p.give("highres off");
  p.give("sigaction(SIGALRM, catch)");
  p.give("timer_create(CLOCK_MONOTONIC) = t");
  p.give("timer_settime(t, 0, {{value={0}, interval={0}}})", us(tick.and_a_bit(dice, 1, 4)));
  for (const std::string ordinal : {"first", "second", "third", "fourth"}) {
    p.ask("When does the " + ordinal + " signal come?", "@? expect SIGALRM");
  }
}

void rounded_setting(Dice& dice, Problem& p) {
  p.introduce(
      "On this minimal POSIX system, the resolution of timers is one tick. Ticks come hz times a "
      "second, from time 0.");
  p.give("profile posix");
  const Ticking tick = Ticking::set(dice, p);
  const int value = tick.and_a_bit(dice, 0, 5);
  const int interval = tick.and_a_bit(dice, 0, 4);
  p.give("sigaction(SIGALRM, catch)");
  p.give("timer_create(CLOCK_REALTIME) = t");
  p.give("@{} timer_settime(t, 0, {{value={}, interval={}}})", us(tick.length * dice.between(0, 5)),
         us(value), us(interval));
  p.ask("What setting reads back?", "timer_gettime(t) = 0 {{value=?, interval=?}}");
  p.ask("When does the first signal come?", "@? expect SIGALRM");
  p.ask("And the second?", "@? expect SIGALRM");
}

// ---- Clock steps. Times are in seconds. ----

constexpr const char* kAboutSteps =
    " 'start' is what a clock read at time 0, and 'now' what it reads at the call. Times after '@' "
    "are true elapsed time, which no step changes.";

// From 1 to `most` seconds, either way.
int choose_step(Dice& dice, int most) {
  const int size = dice.between(1, most);
  return dice.flip() ? size : -size;
}

void two_timers(Dice& dice, Problem& p) {
  const int absolute = dice.between(12, 30);
  const int relative = dice.between(8, 30);
  const int when = dice.between(1, 5);
  const int step = choose_step(dice, 6);
  p.introduce(std::string("The clock is set while an absolute and a relative timer run.") +
              kAboutSteps);
  p.give("user root");
  p.give("sigaction(SIGUSR1, catch)");
  p.give("sigaction(SIGUSR2, catch)");
  p.give("timer_create(CLOCK_REALTIME, {{signo=SIGUSR1}}) = absolute");
  p.give("timer_create(CLOCK_REALTIME, {{signo=SIGUSR2}}) = relative");
  p.give("timer_settime(absolute, TIMER_ABSTIME, {{value=start+{}s}})", absolute);
  p.give("timer_settime(relative, 0, {{value={}.5s}})", relative);
  p.give("@{}s clock_settime(CLOCK_REALTIME, now{:+}s)", when, step);
  p.ask("How long has the absolute timer to run?", "timer_gettime(absolute) = 0 {{value=?}}");
  p.ask("Which signal comes first, and when?", "@? expect ?");
  p.ask("When does the other come?", "@? expect SIGUSR1 | SIGUSR2");
}

void three_sleepers(Dice& dice, Problem& p) {
  p.introduce(std::string("The clock is set while three threads sleep.") + kAboutSteps);
  p.give("user root");
  const char* const threads[] = {"a", "b", "c"};
  const char* const sleeps[] = {"CLOCK_REALTIME, TIMER_ABSTIME, start+", "CLOCK_REALTIME, 0, ",
                                "CLOCK_MONOTONIC, TIMER_ABSTIME, start+"};
  for (const char* thread : threads) p.give("pthread_create() = {}", thread);
  p.give("wait {}s", dice.between(1, 3));
  for (int kind = dice.between(0, 2); const std::string thread : threads) {
    const char* const sleep = sleeps[kind++ % 3];
    p.ask("When does " + thread + " wake?", "{}: clock_nanosleep({}{}s) = 0 @?", thread, sleep,
          dice.between(10, 25));
  }
  for (const int when : {5, 8}) {
    p.give("@{}s clock_settime(CLOCK_REALTIME, now{:+}s)", when, choose_step(dice, 12));
  }
}

void periodic_across_step(Dice& dice, Problem& p) {
  const int period = dice.one_of({10, 20, 30, 60});
  const int when = dice.between(1, 4);
  const int periods = dice.between(-2, 6);
  const int step = periods * period + dice.between(1, 5);
  p.introduce(
      std::string("A job is due at fixed readings of the real-time clock, which is then set.") +
      kAboutSteps);
  p.give("user root");
  p.give("sigaction(SIGALRM, catch)");
  p.give("timer_create(CLOCK_REALTIME) = job");
  p.give("timer_settime(job, TIMER_ABSTIME, {{value=start+{0}s, interval={0}s}})", period);
  p.give("@{}s clock_settime(CLOCK_REALTIME, now{:+}s)", when, step);
  p.ask("When does the first signal come, and with how many overruns?",
        "@? expect SIGALRM {{overrun=?}}");
  p.ask("When does the second come?", "@? expect SIGALRM");
  p.ask("What does the clock read then? Write it like start+5s.",
        "clock_gettime(CLOCK_REALTIME) = 0 {{time=?}}");
}

void cancelled_timerfd(Dice& dice, Problem& p) {
  p.introduce(std::string("Two threads wait on timerfds while the clock is set.") + kAboutSteps);
  p.give("user root");
  for (bool cancels = dice.flip(); const char* thread : {"a", "b"}) {
    p.give("pthread_create() = {}", thread);
    p.give("timerfd_create(CLOCK_REALTIME, 0) = for_{}", thread);
    p.give("timerfd_settime(for_{}, TFD_TIMER_ABSTIME{}, {{value=start+{}s}})", thread,
           cancels ? "|TFD_TIMER_CANCEL_ON_SET" : "", dice.between(10, 30));
    p.ask("What does this read give, a number of expiries or which error, and when?",
          "{0}: read(for_{0}) = ? @?", thread);
    cancels = !cancels;
  }
  const int when = dice.between(1, 8);
  p.give("@{}s clock_settime(CLOCK_REALTIME, now{:+}s)", when, choose_step(dice, 20));
}

}  // namespace

void draft_tick_rounding(Dice& dice, Problem& problem) {
  dice.one_of({drifting_sleeps, uneven_period, rounded_setting})(dice, problem);
}

void draft_clock_steps(Dice& dice, Problem& problem) {
  dice.one_of({two_timers, three_sleepers, periodic_across_step, cancelled_timerfd})(dice, problem);
}

}  // namespace timersim
