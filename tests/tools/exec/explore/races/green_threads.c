// Exits 1 if SIGVTALRM switches user-level threads in the middle of an update.
#include <signal.h>
#include <stddef.h>
#include <sys/time.h>
#include <ucontext.h>
enum { kRounds = 1000 };
static ucontext_t threads[2];
static char stack[1 << 16];
static volatile int running, finished[2], in_update, total;
static void switch_threads(int signal) {
  (void)signal;
  if (in_update || finished[!running]) return;
  running = !running;
  swapcontext(&threads[!running], &threads[running]);
}
static void count(void) {
  for (int i = 0; i < kRounds; ++i) {
#ifdef FIXED
    in_update = 1;
#endif
    total = total + 1;
    in_update = 0;
  }
  in_update = 1;
  finished[running] = 1;
  running = !running;
  if (!finished[running]) swapcontext(&threads[!running], &threads[running]);
}
int main(void) {
  in_update = 1;
  getcontext(&threads[1]);
  threads[1].uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
  threads[1].uc_link = &threads[0];
  makecontext(&threads[1], count, 0);
  signal(SIGVTALRM, switch_threads);
  setitimer(ITIMER_VIRTUAL, &(struct itimerval){{0, 10000}, {0, 10000}}, NULL);
  count();
  return total != 2 * kRounds;
}
