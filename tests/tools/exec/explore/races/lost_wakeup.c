// Hangs if the condition is signalled before anyone waits for it.
#include <pthread.h>
#include <unistd.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int is_done;
static void* work(void* nothing) {
  usleep(10000);
  pthread_mutex_lock(&lock);
  is_done = 1;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&lock);
  return nothing;
}
int main(void) {
  pthread_t worker;
  pthread_create(&worker, NULL, work, NULL);
  pthread_mutex_lock(&lock);
#ifdef FIXED
  while (!is_done)
#endif
    pthread_cond_wait(&changed, &lock);
  pthread_mutex_unlock(&lock);
}
