// alarm, ITIMER_REAL and POSIX timers.
#include <semaphore.h>

#include "tests/tools/exec/programs/suite.h"

CASE(alarm_ends_a_wait) {
  catch_signal(SIGALRM, 0);
  block(SIGALRM);
  const long start = now();
  SHOW(alarm(1000));
  CHECK(alarm(1) > 900);
  await_caught(SIGALRM, 1);
  CHECK(now() - start >= SECOND);
  SHOW(last_info.si_code);
}

CASE(alarm_kills_and_is_not_inherited) {
  alarm(1000);
  const pid_t child = fork();
  if (child == 0) {
    SHOW(alarm(0));
    ualarm(10000, 0);
    for (;;) pause();
  }
  SHOW(status_of(child));
}

CASE(itimer_repeats) {
  catch_signal(SIGALRM, 0);
  block(SIGALRM);
  const long start = now();
  set_itimer(ITIMER_REAL, 10 * MS, 20 * MS);
  await_caught(SIGALRM, 5);
  CHECK(now() - start >= 90 * MS);
  struct itimerval setting;
  CHECK(getitimer(ITIMER_REAL, &setting) == 0);
  SHOW(setting.it_interval.tv_usec);
  FAILS(getitimer(7, &setting), EINVAL);
}

CASE(timer_counts_overruns) {
  catch_signal(SIGRTMIN, 0);
  block(SIGRTMIN);
  timer_t timer = make_timer(CLOCK_MONOTONIC, SIGRTMIN);
  set_timer(timer, 0, 10 * MS, 10 * MS);
  nap(105 * MS);
  const sigset_t set = set_of(SIGRTMIN);
  siginfo_t info;
  SHOW(sigwaitinfo(&set, &info));
  CHECK(info.si_overrun >= 9 && info.si_overrun == timer_getoverrun(timer));
  await_caught(SIGRTMIN, 1);
  SHOW(last_info.si_code);
  SHOW(last_info.si_value.sival_int);
  SHOW(timer_delete(timer));
  FAILS(timer_getoverrun(timer), EINVAL);
}

CASE(timer_gives_its_old_setting) {
  timer_t timer = make_timer(CLOCK_REALTIME, SIGUSR1);
  set_timer(timer, TIMER_ABSTIME, read_clock(CLOCK_REALTIME) + HOUR, 3 * SECOND);
  struct itimerspec old;
  SHOW(timer_settime(timer, 0, &(struct itimerspec){}, &old));
  CHECK(old.it_value.tv_sec > 3500 && old.it_value.tv_sec <= 3600);
  SHOW(old.it_interval.tv_sec);
  FAILS(syscall(SYS_timer_create, CLOCK_REALTIME, NULL, 8), EFAULT);
}

static void post(union sigval semaphore) { sem_post(semaphore.sival_ptr); }

CASE(sigev_thread_calls_back) {
  static sem_t calls;
  sem_init(&calls, 0, 0);
  struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = post};
  event.sigev_value.sival_ptr = &calls;
  timer_t timer;
  SHOW(timer_create(CLOCK_MONOTONIC, &event, &timer));
  const long start = now();
  set_timer(timer, 0, 10 * MS, 10 * MS);
  for (int i = 0; i < 5; ++i) sem_wait(&calls);
  CHECK(now() - start >= 50 * MS);
  SHOW(timer_delete(timer));
}

CASE(exec_keeps_the_itimer) {
  const pid_t child = fork();
  if (child == 0) {
    set_itimer(ITIMER_REAL, 50 * MS, 0);
    execlp("sleep", "sleep", "1000", NULL);
    _exit(1);
  }
  SHOW(status_of(child));
}
