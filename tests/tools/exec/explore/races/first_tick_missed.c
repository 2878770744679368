// Never ends if the first tick comes before pause, since the count is then never 1 after it.
#include <signal.h>
#include <unistd.h>
static volatile sig_atomic_t ticks;
static void tick(int signal) { ticks += signal == SIGALRM; }
int main(void) {
  signal(SIGALRM, tick);
  ualarm(10000, 10000);
#ifdef FIXED
  while (ticks < 1) pause();
#else
  do pause();
  while (ticks != 1);
#endif
}
