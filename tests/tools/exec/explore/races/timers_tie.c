// Exits 1 if two timers with one deadline do not expire in the order in which they were set.
#include <signal.h>
#include <time.h>
int main(void) {
  sigset_t wanted;
  sigemptyset(&wanted);
  sigaddset(&wanted, SIGRTMIN);
  sigprocmask(SIG_BLOCK, &wanted, NULL);
  struct itimerspec setting = {0};
  clock_gettime(CLOCK_MONOTONIC, &setting.it_value);
  setting.it_value.tv_sec += 1;
  for (int i = 1; i <= 2; ++i) {
    timer_t timer;
    struct sigevent event = {.sigev_value = {i}, .sigev_signo = SIGRTMIN};
    timer_create(CLOCK_MONOTONIC, &event, &timer);
    timer_settime(timer, TIMER_ABSTIME, &setting, NULL);
  }
  siginfo_t first, second;
  sigwaitinfo(&wanted, &first);
  sigwaitinfo(&wanted, &second);
#ifdef FIXED
  return first.si_int + second.si_int != 3;
#else
  return first.si_int != 1;
#endif
}
