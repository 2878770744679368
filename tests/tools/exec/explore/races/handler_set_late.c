// Is killed if the timer fires before its handler is set.
#include <signal.h>
#include <unistd.h>
static void ring(int signal) { (void)signal; }
int main(void) {
#ifdef FIXED
  signal(SIGALRM, ring);
#endif
  ualarm(10000, 0);
  signal(SIGALRM, ring);
  usleep(20000);
}
