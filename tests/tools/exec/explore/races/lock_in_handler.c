// Hangs if the handler interrupts the holder of the lock that it needs.
#include <pthread.h>
#include <signal.h>
#include <unistd.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int entries;
static void log_entry(int signal) {
  (void)signal;
  pthread_mutex_lock(&lock);
  ++entries;
  pthread_mutex_unlock(&lock);
}
int main(void) {
  signal(SIGALRM, log_entry);
  ualarm(10000, 0);
#ifdef FIXED
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL);
#endif
  log_entry(0);
}
