// Problems on expiries that outrun their signals. Times are in milliseconds. Deadlines are
// multiples of 10 and calls are not, so that no answer turns on a tie.
#include "tools/classroom/quiz/topics.h"

namespace timersim {
namespace {

struct Beat {
  int first;
  int period;

  static Beat choose(Dice& dice) {
    const int period = 10 * dice.one_of({2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25});
    return {dice.flip() ? period : 10 * dice.between(1, 30), period};
  }

  std::string setting() const {
    return fmt::format("{{value={}, interval={}}}", ms(first), ms(period));
  }
  // Some time between expiry number `expiry`, from 0, and the next.
  int after(int expiry, Dice& dice) const {
    return first + expiry * period + 10 * dice.between(0, period / 10 - 1) + 5;
  }
};

const char* choose_signal(Dice& dice) { return dice.one_of({"SIGALRM", "SIGUSR1", "SIGRTMIN"}); }

void start_timer(Problem& p, const char* signal, Beat beat) {
  p.give("timer_create(CLOCK_MONOTONIC, {{signo={}}}) = t", signal);
  p.give("timer_settime(t, 0, {})", beat.setting());
}

// ---- Overruns ----

void blocked_twice(Dice& dice, Problem& p) {
  const Beat beat = Beat::choose(dice);
  const char* const signal = choose_signal(dice);
  p.introduce("A periodic timer runs while its signal is blocked, twice over.");
  p.give("sigaction({}, catch)", signal);
  p.give("sigprocmask(SIG_BLOCK, [{}])", signal);
  start_timer(p, signal, beat);
  const int first = dice.between(0, 7);
  p.give("@{} sigprocmask(SIG_UNBLOCK, [{}])", ms(beat.after(first, dice)), signal);
  p.ask("How many overruns come with the signal?", "expect {} {{overrun=?}}", signal);
  p.ask("How long is it to the next expiry?", "timer_gettime(t) = 0 {{value=?}}");
  p.give("sigprocmask(SIG_BLOCK, [{}])", signal);
  const int second = first + dice.between(1, 6);
  p.give("@{} sigprocmask(SIG_UNBLOCK, [{}])", ms(beat.after(second, dice)), signal);
  p.give("expect {}", signal);
  p.ask("What is the timer's overrun count now?", "timer_getoverrun(t) = ?");
  p.ask("When does the next signal come, and with how many overruns?", "@? expect {} {{overrun=?}}",
        signal);
}

void slow_consumer(Dice& dice, Problem& p) {
  const Beat beat = Beat::choose(dice);
  const char* const signal = choose_signal(dice);
  p.introduce("A busy program keeps a timer's signal blocked, and collects it when it has time.");
  p.give("sigprocmask(SIG_BLOCK, [{}])", signal);
  start_timer(p, signal, beat);
  for (int round = dice.between(2, 3), expiry = -1; round > 0; --round) {
    expiry += dice.between(1, 6);
    p.ask("How many overruns does this call collect?", "@{} sigwaitinfo([{}]) = {} {{overrun=?}}",
          ms(beat.after(expiry, dice)), signal, signal);
  }
  p.ask("The program asks again at once. What does it get, and when?",
        "sigwaitinfo([{}]) = {} {{overrun=?}} @?", signal, signal);
}

void slow_handler(Dice& dice, Problem& p) {
  const Beat beat = Beat::choose(dice);
  const char* const signal = choose_signal(dice);
  const int work = 10 * dice.between(beat.period / 10, beat.period * 4 / 10) + 3;
  p.introduce(
      "A handler takes longer than its timer's period. Its signal is blocked while it runs.");
  p.give("handler slow {{");
  p.give("  compute({})", ms(work));
  p.give("}}");
  p.give("sigaction({}, slow)", signal);
  start_timer(p, signal, beat);
  p.give("@{} expect {} {{overrun=0}}", ms(beat.first), signal);
  for (const std::string ordinal : {"second", "third", "fourth"}) {
    p.ask("When is the handler entered for the " + ordinal + " time, and with how many overruns?",
          "@? expect {} {{overrun=?}}", signal);
  }
}

void unread_timerfd(Dice& dice, Problem& p) {
  const Beat beat = Beat::choose(dice);
  p.introduce("A timerfd has no signal to overrun: a read gives a number of expiries.");
  p.give("timerfd_create(CLOCK_MONOTONIC, 0) = f");
  p.give("timerfd_settime(f, 0, {})", beat.setting());
  const int first = dice.between(0, 8);
  p.ask("What does the first read give?", "@{} read(f) = ?", ms(beat.after(first, dice)));
  const int second = first + dice.between(1, 7);
  p.ask("And the second?", "@{} read(f) = ?", ms(beat.after(second, dice)));
  p.ask("A third follows at once. What does it give, and when?", "read(f) = ? @?");
}

// ---- Lost signals ----

void masked_itimer(Dice& dice, Problem& p) {
  const Beat beat = Beat::choose(dice);
  p.introduce(
      "A program keeps time by counting SIGALRMs, but blocks them for a while. "
      "count() gives the number of times that the handler has run.");
  p.give("tally SIGALRM");
  p.give("sigaction(SIGALRM, catch)");
  p.give("setitimer(ITIMER_REAL, {})", beat.setting());
  int expiry = dice.between(0, 3);
  p.give("@{} sigprocmask(SIG_BLOCK, [SIGALRM])", ms(beat.after(expiry, dice)));
  expiry += dice.between(1, 7);
  p.give("@{} sigprocmask(SIG_UNBLOCK, [SIGALRM])", ms(beat.after(expiry, dice)));
  p.ask("How often has the handler run?", "count(SIGALRM) = ?");
  p.ask("How long is it to the next expiry?", "getitimer(ITIMER_REAL) = 0 {{value=?}}");
  expiry += dice.between(1, 4);
  p.ask("How often has it run by now?", "@{} count(SIGALRM) = ?", ms(beat.after(expiry, dice)));
}

void merged_or_queued(Dice& dice, Problem& p) {
  const char* const signals[] = {"SIGUSR1", "SIGUSR2", "SIGRTMIN"};
  const char* const blocked =
      dice.one_of({"SIGUSR1, SIGRTMIN", "SIGUSR2, SIGRTMIN", "SIGUSR1, SIGUSR2, SIGRTMIN"});
  p.introduce(
      "A child sends signals to a parent that has some of them blocked. "
      "count() gives the number of times that a handler has run.");
  p.give("tally SIGUSR1 SIGUSR2 SIGRTMIN");
  for (const char* signal : signals) p.give("sigaction({}, catch)", signal);
  p.give("sigprocmask(SIG_BLOCK, [{}])", blocked);
  p.give("fork() = child");
  for (int sent = dice.between(6, 10); sent > 0; --sent) {
    p.give("child: kill(main, {})", signals[dice.between(0, 2)]);
  }
  p.ask("Which signals are pending? Write a set, such as [SIGHUP, SIGINT].", "sigpending() = ?");
  p.give("sigprocmask(SIG_SETMASK, [])");
  for (const std::string signal : signals) {
    p.ask("How often has the handler of " + signal + " run?", "count({}) = ?", signal);
  }
}

void stopped_child(Dice& dice, Problem& p) {
  const Beat beat = Beat::choose(dice);
  p.introduce(
      "A child has an interval timer and a POSIX timer with the same setting, and is "
      "stopped for a while. count() gives a handler's runs, and the sum of their overruns.");
  p.give("tally SIGALRM SIGRTMIN");
  p.give("sigaction(SIGALRM, catch)");
  p.give("sigaction(SIGRTMIN, catch)");
  p.give("fork() = child");
  p.give("child: setitimer(ITIMER_REAL, {})", beat.setting());
  p.give("child: timer_create(CLOCK_MONOTONIC, {{signo=SIGRTMIN}}) = t");
  p.give("child: timer_settime(t, 0, {})", beat.setting());
  int expiry = dice.between(0, 2);
  p.give("@{} kill(child, SIGSTOP)", ms(beat.after(expiry, dice)));
  expiry += dice.between(1, 8);
  p.give("@{} kill(child, SIGCONT)", ms(beat.after(expiry, dice)));
  expiry += dice.between(1, 3);
  p.ask("How many signals has the interval timer delivered?", "@{} child: count(SIGALRM) = ?",
        ms(beat.after(expiry, dice)));
  p.ask("How many has the POSIX timer, and with how many overruns in all?",
        "child: count(SIGRTMIN) = ? {{overruns=?}}");
}

void fate_of_a_pending_alarm(Dice& dice, Problem& p) {
  p.introduce(
      "Alarms go off while SIGALRM is blocked, and the program has second thoughts. "
      "count() gives the number of times that the handler has run.");
  p.give("tally SIGALRM");
  p.give("sigaction(SIGALRM, catch)");
  for (int round = 0, now = 0; round < 3; ++round) {
    const int seconds = dice.between(1, 4);
    p.give("sigprocmask(SIG_BLOCK, [SIGALRM])");
    p.give("alarm({})", seconds);
    now += 1000 * dice.between(seconds - 1, seconds + 2) + 500;
    const int change = dice.between(0, 2);
    p.give("@{} alarm(0)", ms(now));
    if (change == 1) p.give("raise(SIGALRM)");
    if (change == 2) {
      p.give("sigaction(SIGALRM, SIG_IGN)");
      p.give("sigaction(SIGALRM, catch)");
    }
    p.give("sigprocmask(SIG_UNBLOCK, [SIGALRM])");
    p.ask("How often has the handler run so far?", "count(SIGALRM) = ?");
  }
}

}  // namespace

void draft_overruns(Dice& dice, Problem& problem) {
  dice.one_of({blocked_twice, slow_consumer, slow_handler, unread_timerfd})(dice, problem);
}

void draft_lost_signals(Dice& dice, Problem& problem) {
  dice.one_of({masked_itimer, merged_or_queued, stopped_child, fate_of_a_pending_alarm})(dice,
                                                                                         problem);
}

}  // namespace timersim
