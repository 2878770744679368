// Exits 1 if the child is signalled before it is ready.
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>
int main(void) {
  sigset_t go;
  sigemptyset(&go);
  sigaddset(&go, SIGUSR1);
#ifdef FIXED
  sigprocmask(SIG_BLOCK, &go, NULL);
#endif
  const pid_t child = fork();
  if (child == 0) {
    sigprocmask(SIG_BLOCK, &go, NULL);
    _exit(sigwaitinfo(&go, NULL) != SIGUSR1);
  }
  usleep(10000);
  kill(child, SIGUSR1);
  int status;
  wait(&status);
  return status != 0;
}
