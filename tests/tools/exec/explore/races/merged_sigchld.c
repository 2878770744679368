// Hangs if two children's ends raise one SIGCHLD.
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>
static volatile sig_atomic_t reaped;
static void reap(int signal) {
  (void)signal;
#ifdef FIXED
  while (waitpid(-1, NULL, WNOHANG) > 0) ++reaped;
#else
  if (waitpid(-1, NULL, WNOHANG) > 0) ++reaped;
#endif
}
int main(void) {
  sigset_t all, before;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &before);
  signal(SIGCHLD, reap);
  for (int i = 1; i <= 2; ++i) {
    if (fork() == 0) _exit(usleep(10000 * i));
  }
  while (reaped < 2) sigsuspend(&before);
}
