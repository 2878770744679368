// Hangs if the alarm that is to wake main goes to the other thread.
#include <pthread.h>
#include <signal.h>
#include <unistd.h>
static sigset_t alarms, before;
static void ring(int signal) { (void)signal; }
static void* idle(void* nothing) {
  for (;;) pause();
  return nothing;
}
int main(void) {
  signal(SIGALRM, ring);
  sigemptyset(&alarms);
  sigaddset(&alarms, SIGALRM);
  pthread_sigmask(SIG_BLOCK, NULL, &before);
#ifdef FIXED
  pthread_sigmask(SIG_BLOCK, &alarms, NULL);
#endif
  pthread_t other;
  pthread_create(&other, NULL, idle, NULL);
  pthread_sigmask(SIG_BLOCK, &alarms, NULL);
  ualarm(10000, 0);
  sigsuspend(&before);
}
