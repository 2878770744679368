// Exits 1 if the handler moves the time on between the readings of its two halves.
#include <signal.h>
#include <unistd.h>
static volatile sig_atomic_t minutes, seconds = 59;
static void tick(int signal) {
  (void)signal;
  seconds = 0;
  ++minutes;
}
int main(void) {
  signal(SIGALRM, tick);
  ualarm(10000, 0);
  int m = minutes;
  int s = seconds;
#ifdef FIXED
  if (m != minutes) m = minutes, s = seconds;
#endif
  return m * 60 + s < 59;
}
