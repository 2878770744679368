// Hangs if the deadline has passed, since poll takes a negative time-out for none.
#include <poll.h>
#include <time.h>
static long milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}
int main(void) {
  const long deadline = milliseconds() + 10;
  const long left = deadline - milliseconds();
#ifdef FIXED
  if (left < 0) return 0;
#endif
  return poll(NULL, 0, (int)left);
}
