// Clocks and sleeps.
#include "tests/tools/exec/programs/suite.h"

CASE(clocks_agree) {
  const long before = read_clock(CLOCK_REALTIME);
  struct timeval day;
  CHECK(gettimeofday(&day, NULL) == 0);
  time_t seconds = 0;
  CHECK(time(&seconds) == seconds);
  const long after = read_clock(CLOCK_REALTIME);
  CHECK(day.tv_sec >= before / SECOND && day.tv_sec <= after / SECOND);
  CHECK(seconds >= before / SECOND - 1 && seconds <= after / SECOND);
  CHECK(clock_getres(CLOCK_MONOTONIC, NULL) == 0);
}

CASE(bad_arguments) {
  struct timespec time = {0, SECOND};
  FAILS(clock_gettime(99, &time), EINVAL);
  FAILS(syscall(SYS_clock_gettime, CLOCK_MONOTONIC, 8), EFAULT);
  FAILS(nanosleep(&time, NULL), EINVAL);
  FAILS(syscall(SYS_nanosleep, 8, NULL), EFAULT);
}

CASE(sleeps_for_a_second) {
  const long start = now();
  SHOW(sleep(1));
  CHECK(now() - start >= SECOND);
}

CASE(sleeps_until_a_time) {
  const long deadline = read_clock(CLOCK_REALTIME) + 20 * MS;
  const struct timespec until = span(deadline);
  SHOW(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &until, NULL));
  CHECK(read_clock(CLOCK_REALTIME) >= deadline);
}

CASE(handler_cuts_a_sleep_despite_sa_restart) {
  catch_signal(SIGALRM, SA_RESTART);
  set_itimer(ITIMER_REAL, 20 * MS, 20 * MS);
  struct timespec time = span(HOUR);
  FAILS(nanosleep(&time, &time), EINTR);
  CHECK(time.tv_sec > 3500 && time.tv_sec <= 3600);
}

CASE(polling_a_clock_ends) {
  const long start = now();
  while (now() - start < 50 * MS) continue;
  CHECK(read_clock(CLOCK_THREAD_CPUTIME_ID) > 0);
}

CASE(setting_needs_privilege) {
  give_up_privileges();
  const struct timespec time = span(read_clock(CLOCK_REALTIME));
  const struct timeval day = {time.tv_sec, 0};
  FAILS(clock_settime(CLOCK_REALTIME, &time), EPERM);
  FAILS(clock_settime(CLOCK_MONOTONIC, &time), EINVAL);
  FAILS(syscall(SYS_settimeofday, &day, NULL), EPERM);
}
