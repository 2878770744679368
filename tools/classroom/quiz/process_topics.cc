// Problems on what a process's timers hold, hand on and count. Times are in milliseconds.
#include "tools/classroom/quiz/topics.h"

namespace timersim {
namespace {

// Less than a second, and not half of one, which would be a tie for rounding.
int fraction(Dice& dice) { return 100 * dice.one_of({1, 2, 3, 4, 6, 7, 8, 9}); }

// ---- alarm's remainder ----

void replaced_alarms(Dice& dice, Problem& p) {
  p.introduce("A watchdog puts its alarm off again and again. alarm() returns whole seconds.");
  p.give("sigaction(SIGALRM, catch)");
  int seconds = dice.between(3, 20);
  p.give("alarm({})", seconds);
  for (int round = 0, now = 0; round < 3; ++round) {
    now += 1000 * (dice.between(0, 2) == 0 ? seconds - 1 : dice.between(0, seconds - 1));
    now += fraction(dice);
    seconds = dice.between(2, 15);
    p.ask("What does this call return?", "@{} alarm({}) = ?", ms(now), seconds);
  }
  p.ask("When does the signal come?", "@? expect SIGALRM");
}

void shared_with_setitimer(Dice& dice, Problem& p) {
  const int whole = dice.between(3, 12);
  const int value = 1000 * whole + fraction(dice);
  const int interval = 500 * dice.between(1, 6);
  const int now = 1000 * dice.between(1, whole);
  const int seconds = dice.between(3, 9);
  p.introduce("One part of a program uses setitimer(), and another alarm().");
  p.give("setitimer(ITIMER_REAL, {{value={}, interval={}}})", ms(value), ms(interval));
  p.ask("What does alarm return?", "@{} alarm({}) = ?", ms(now), seconds);
  const int later = now + 100 * dice.between(1, 10 * seconds - 1);
  int last = 0;
  if (!dice.flip()) {
    last = 1000 * dice.between(0, 5) + 50;
    last += 100 * dice.between(0, 9);
  }
  p.ask("What was the timer's setting before this call?",
        "@{} setitimer(ITIMER_REAL, {{value={}}}) = 0 {{value=?, interval=?}}", ms(later),
        ms(last));
  p.ask("What does alarm return now?", "alarm(0) = ?");
}

void interrupted_sleep(Dice& dice, Problem& p) {
  p.introduce("An alarm may cut a sleep short. sleep() returns a number of seconds.");
  p.give("tally SIGALRM");
  p.give("sigaction(SIGALRM, catch)");
  for (int round = 0; round < 2; ++round) {
    const int start = 20'000 * round;
    p.give("@{} alarm({})", ms(start), dice.between(2, 9));
    const int delay = fraction(dice);
    const int seconds = dice.between(1, 12);
    p.ask("What does sleep return, and when?", "@{} sleep({}) = ? @?", ms(start + delay), seconds);
    p.ask("What is left of the alarm?", "alarm(0) = ?");
  }
}

void alarm_between_threads(Dice& dice, Problem& p) {
  const int first = dice.between(6, 20);
  const int second = dice.between(3, 12);
  const int third = dice.between(3, 12);
  int now = 1000 * dice.between(1, first - 2);
  now += fraction(dice);
  p.introduce("Two threads each set a time-out with alarm(), and so does a child process.");
  p.give("sigaction(SIGALRM, catch)");
  p.give("alarm({})", first);
  p.give("pthread_create() = worker");
  p.give("fork() = child");
  const bool worker_first = dice.flip();
  const char* const question = "What does this call return?";
  p.ask(question, "@{} {}: alarm({}) = ?", ms(now), worker_first ? "worker" : "child", second);
  now += fraction(dice);
  p.ask(question, "@{} {}: alarm({}) = ?", ms(now), worker_first ? "child" : "worker", third);
  now += 1000;
  p.ask(question, "@{} child: alarm(0) = ?", ms(now));
  p.ask("When does the first process get its signal?", "@? any: expect SIGALRM");
}

// ---- fork and exec ----

void inherited(Dice& dice, Problem& p) {
  const int seconds = dice.between(8, 30);
  const int forked = 1000 * dice.between(1, 3);
  const int later = forked + 500 * dice.between(1, 7);
  const auto someone = [&] { return dice.flip() ? "child" : "main"; };
  p.introduce("A process forks with two timers running and a signal pending.");
  p.give("sigprocmask(SIG_BLOCK, [SIGUSR1])");
  p.give("raise(SIGUSR1)");
  p.give("alarm({})", seconds);
  p.give("timer_create(CLOCK_MONOTONIC, {{signo=SIGUSR2}}) = t");
  p.give("timer_settime(t, 0, {{value={}s}})", dice.between(8, 30));
  p.give("@{} fork() = child", ms(forked));
  const char* const left = "How long has this process's alarm to run?";
  const bool child_first = dice.flip();
  p.ask(left, "@{} {}: getitimer(ITIMER_REAL) = 0 {{value=?}}", ms(later),
        child_first ? "child" : "main");
  p.ask("Does this call give 0, or an error? Name the error.", "{}: timer_delete(t) = ?",
        someone());
  p.ask("Which signals are pending here? Write a set, such as [SIGHUP] or [].",
        "{}: sigpending() = ?", someone());
  p.ask(left, "@{} {}: getitimer(ITIMER_REAL) = 0 {{value=?}}", ms(later + 1000),
        child_first ? "main" : "child");
}

void across_exec(Dice& dice, Problem& p) {
  const int seconds = dice.between(5, 20);
  const int posix = 1000 * dice.between(4, 20) + 500;
  const int exec = 100 * dice.between(1, 35);
  const int variant = dice.between(0, 2);
  p.introduce("A child sets two timers, and then runs another program.");
  p.give("fork() = child");
  p.give("child: sigaction(SIGALRM, catch)");
  p.give("child: sigaction(SIGUSR1, catch)");
  p.give("child: alarm({})", seconds);
  p.give("child: timer_create(CLOCK_MONOTONIC, {{signo=SIGUSR1}}) = t");
  p.give("child: timer_settime(t, 0, {{value={}}})", ms(posix));
  p.give("@{} {}: exec()", ms(exec), variant == 0 ? "main" : "child");
  if (variant == 1) p.give("child: sigaction(SIGALRM, catch)");
  p.ask("How long has the child's alarm to run?", "child: getitimer(ITIMER_REAL) = 0 {{value=?}}");
  p.ask("Does this call give 0, or an error? Name the error.", "child: timer_gettime(t) = ?");
  p.ask("What happens to the child first, and when? Write SIGNAL for a handler, or killed SIGNAL.",
        "@? child: expect ?");
}

void shared_timerfd(Dice& dice, Problem& p) {
  const int period = 100 * dice.between(1, 5);
  const char* const flags = dice.flip() ? "TFD_NONBLOCK" : "TFD_NONBLOCK|TFD_CLOEXEC";
  const char* const question = "What does this read give: a number of expiries, or which error?";
  p.introduce("A timerfd is a file, and goes where descriptors go.");
  p.give("timerfd_create(CLOCK_MONOTONIC, {}) = f", flags);
  p.give("timerfd_settime(f, 0, {{value={0}, interval={0}}})", ms(period));
  int now = period * dice.between(0, 3) + 10;
  p.give("@{} fork() = child", ms(now));
  now += period * dice.between(1, 4) + 10;
  p.ask(question, "@{} child: read(f) = ?", ms(now));
  now += period * dice.between(0, 3) + 10;
  p.ask(question, "@{} read(f) = ?", ms(now));
  p.give("child: exec()");
  now += period * dice.between(1, 4) + 10;
  p.ask(question, "@{} child: read(f) = ?", ms(now));
  now += period * dice.between(0, 3) + 10;
  p.ask(question, "@{} read(f) = ?", ms(now));
}

// ---- CPU timers ----

// The sums stay well clear of the periods, so the tick by which Linux counts does not show.
void three_itimers(Dice& dice, Problem& p) {
  p.introduce(
      "A process computes in user mode and in the kernel, and is idle the rest of the "
      "time. count() gives the number of times that a handler has run.");
  p.give("tally SIGALRM SIGVTALRM SIGPROF");
  for (const char* signal : {"SIGALRM", "SIGVTALRM", "SIGPROF"})
    p.give("sigaction({}, catch)", signal);
  p.give("setitimer(ITIMER_REAL, {{value={0}, interval={0}}})", ms(100 * dice.between(4, 9)));
  for (const char* timer : {"ITIMER_VIRTUAL", "ITIMER_PROF"}) {
    p.give("setitimer({0}, {{value={1}, interval={1}}})", timer, ms(100 * dice.between(2, 4)));
  }
  p.give("compute({})", ms(100 * dice.between(1, 7) + 20));
  p.give("compute({}, kernel)", ms(100 * dice.between(1, 8) + 20));
  p.give("@2s compute({})", ms(100 * dice.between(1, 7) + 20));
  p.ask("How many signals has ITIMER_REAL sent?", "@{} count(SIGALRM) = ?",
        ms(100 * dice.between(30, 40) + 50));
  p.ask("And ITIMER_VIRTUAL?", "count(SIGVTALRM) = ?");
  p.ask("And ITIMER_PROF?", "count(SIGPROF) = ?");
}

void shared_cpu(Dice& dice, Problem& p) {
  const int slice = dice.one_of({20, 50, 100});
  const int cpus = dice.between(0, 2) == 0 ? 2 : 1;
  const int own = slice * dice.between(1, 4) + 10;
  const int other = slice * dice.between(1, 4) + 10;
  const int limit = 10 * dice.between((own + other) / 10 + 5, 150);
  p.introduce(
      "Two threads compute against a timer on their process's CPU clock. If they must "
      "share a CPU, main runs first, and they take turns.");
  p.give("cpus {}", cpus);
  p.give("timeslice {}", ms(slice));
  p.give("timer_create(CLOCK_PROCESS_CPUTIME_ID, {{signo=SIGXCPU}}) = budget");
  p.give("timer_settime(budget, 0, {{value={}}})", ms(limit));
  p.give("pthread_create() = worker");
  p.ask("When is main done?", "compute({}) @?", ms(own));
  p.ask("When is the worker done?", "worker: compute({}) @?", ms(other));
  p.ask("What does the worker's own CPU clock read?",
        "@2s worker: clock_gettime(CLOCK_THREAD_CPUTIME_ID) = 0 {{time=?}}");
  p.ask("How much of the budget is left?", "timer_gettime(budget) = 0 {{value=?}}");
}

void parallel_budget(Dice& dice, Problem& p) {
  const int threads = dice.between(2, 4);
  const int start = 100 * dice.between(1, 9);
  const int process = threads * (10 * dice.between(3, 30) + 5);
  const int own = 10 * dice.between(3, 30) + 5;
  p.introduce(
      "Threads compute side by side, each on its own CPU. CPU timers are looked at only on "
      "a tick, which comes every 10 ms.");
  p.give("hz 100");
  p.give("sigprocmask(SIG_BLOCK, [SIGUSR1, SIGUSR2])");
  p.give("pthread_create() = first_watcher");
  p.give("pthread_create() = second_watcher");
  for (int i = 1; i < threads; ++i) p.give("pthread_create() = worker{}", i);
  p.give("timer_create(CLOCK_PROCESS_CPUTIME_ID, {{signo=SIGUSR1}}) = all");
  p.give("timer_create(CLOCK_THREAD_CPUTIME_ID, {{signo=SIGUSR2}}) = mine");
  p.give("timer_settime(all, 0, {{value={}}})", ms(process));
  p.give("timer_settime(mine, 0, {{value={}}})", ms(own));
  p.ask("When does the timer on the process's clock fire?",
        "first_watcher: sigwaitinfo([SIGUSR1]) = SIGUSR1 @?");
  p.ask("When does the timer on main's clock fire?",
        "second_watcher: sigwaitinfo([SIGUSR2]) = SIGUSR2 @?");
  p.give("@{} compute(400ms)", ms(start));
  for (int i = 1; i < threads; ++i)
    p.give("worker{}: compute({})", i, ms(100 * dice.between(4, 9)));
  p.ask("How much CPU time has the process used in the end?",
        "@2s clock_gettime(CLOCK_PROCESS_CPUTIME_ID) = 0 {{time=?}}");
}

}  // namespace

void draft_alarm_remainder(Dice& dice, Problem& problem) {
  dice.one_of({replaced_alarms, shared_with_setitimer, interrupted_sleep, alarm_between_threads})(
      dice, problem);
}

void draft_fork_exec(Dice& dice, Problem& problem) {
  dice.one_of({inherited, across_exec, shared_timerfd})(dice, problem);
}

void draft_cpu_timers(Dice& dice, Problem& problem) {
  dice.one_of({three_itimers, shared_cpu, parallel_budget})(dice, problem);
}

}  // namespace timersim
