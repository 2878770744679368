// Spins for ever if the alarm comes before its flag is cleared.
#include <signal.h>
#include <unistd.h>
static volatile sig_atomic_t rang;
static void ring(int signal) { rang = signal; }
int main(void) {
  signal(SIGALRM, ring);
  ualarm(10000, 0);
#ifndef FIXED
  rang = 0;
#endif
  while (!rang) {
  }
}
