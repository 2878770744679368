// Exits 1 if two attempts in a row are late, which takes two delays.
#include <signal.h>
#include <unistd.h>
static volatile sig_atomic_t is_late;
static void ring(int signal) { is_late = signal; }
static int attempt(void) {
  is_late = 0;
  ualarm(10000, 0);
  ualarm(0, 0);
  return !is_late;
}
int main(void) {
  signal(SIGALRM, ring);
#ifdef FIXED
  while (!attempt()) {
  }
#else
  return !attempt() && !attempt();
#endif
}
