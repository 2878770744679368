// Exits 1 if the handler changes errno between a call and the test of it.
#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>
static void reap(int signal) {
  (void)signal;
  const int saved = errno;
  waitpid(-1, NULL, WNOHANG);
#ifdef FIXED
  errno = saved;
#endif
  (void)saved;
}
int main(void) {
  signal(SIGALRM, reap);
  ualarm(10000, 0);
  return close(99) != 0 && errno != EBADF;
}
