// CPU time, and code that spins.
#include <sched.h>
#include <sys/resource.h>
#include <sys/times.h>

#include "tests/tools/exec/programs/suite.h"

CASE(spins_on_a_flag) {
  catch_signal(SIGALRM, 0);
  const long start = now();
  set_itimer(ITIMER_REAL, 30 * MS, 0);
  while (!caught[SIGALRM]) continue;
  CHECK(now() - start >= 30 * MS);
}

CASE(computes_until_the_virtual_timer_fires) {
  catch_signal(SIGVTALRM, 0);
  set_itimer(ITIMER_VIRTUAL, 10 * MS, 10 * MS);
  double sum = 0;
  long terms = 0;
  for (; caught[SIGVTALRM] < 4; ++terms) sum += 0.5;
  CHECK(sum * 2 == (double)terms);
  CHECK(clock() > 0);
}

CASE(makes_calls_until_the_profiler_fires) {
  catch_signal(SIGPROF, 0);
  set_itimer(ITIMER_PROF, 10 * MS, 0);
  while (!caught[SIGPROF]) getppid();
  SHOW(last_info.si_code);
}

CASE(sleeping_uses_no_cpu) {
  set_timer(make_timer(CLOCK_PROCESS_CPUTIME_ID, SIGTERM), 0, 200 * MS, 0);
  nap(300 * MS);
  CHECK(read_clock(CLOCK_PROCESS_CPUTIME_ID) < 200 * MS);
}

CASE(children_are_accounted_for) {
  const pid_t child = fork();
  if (child == 0) {
    while (clock() < CLOCKS_PER_SEC / 20) continue;
    _exit(0);
  }
  struct rusage its;
  struct rusage all;
  struct tms ticks;
  CHECK(wait4(child, NULL, 0, &its) == child);
  CHECK(its.ru_utime.tv_usec + its.ru_stime.tv_usec >= 49000 && its.ru_maxrss > 0);
  CHECK(getrusage(RUSAGE_CHILDREN, &all) == 0);
  CHECK(all.ru_utime.tv_usec + all.ru_stime.tv_usec >= 49000);
  CHECK(times(&ticks) != -1 && ticks.tms_cutime + ticks.tms_cstime >= 3);
}

static volatile int flag;

static void* spin_until_flag(void* unused) {
  while (!flag) continue;
  flag = 2;
  return unused;
}

CASE(times_another_thread) {
  block(SIGUSR1);
  const pthread_t spinner = start_thread(spin_until_flag, NULL);
  clockid_t its_clock;
  SHOW(pthread_getcpuclockid(spinner, &its_clock));
  set_timer(make_timer(its_clock, SIGUSR1), 0, 20 * MS, 0);
  const sigset_t set = set_of(SIGUSR1);
  SHOW(sigwaitinfo(&set, NULL));
  CHECK(read_clock(its_clock) >= 20 * MS);
  flag = 1;
  while (flag != 2) continue;
  SHOW(pthread_join(spinner, NULL));
}

CASE(yields_to_another_thread) {
  flag = 1;
  const pthread_t other = start_thread(spin_until_flag, NULL);
  while (flag != 2) sched_yield();
  SHOW(pthread_join(other, NULL));
}
