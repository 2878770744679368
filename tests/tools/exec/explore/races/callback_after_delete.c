// Exits 1 if a timer's callback runs after timer_delete, when what it uses is gone.
#include <pthread.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int is_open = 1;
static void tick(union sigval value) {
  (void)value;
  pthread_mutex_lock(&lock);
#ifndef FIXED
  if (!is_open) _exit(1);
#endif
  pthread_mutex_unlock(&lock);
}
int main(void) {
  timer_t timer;
  struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = tick};
  timer_create(CLOCK_MONOTONIC, &event, &timer);
  timer_settime(timer, 0, &(struct itimerspec){.it_value = {0, 10000000}}, NULL);
  usleep(20000);
  timer_delete(timer);
  pthread_mutex_lock(&lock);
  is_open = 0;
  pthread_mutex_unlock(&lock);
  usleep(20000);
}
