// Threads, and the waits that are built on futexes.
#include <linux/futex.h>
#include <semaphore.h>

#include "tests/tools/exec/programs/suite.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int stage;

static struct timespec in(long time) { return span(read_clock(CLOCK_REALTIME) + time); }

static void* advance_later(void* unused) {
  nap(20 * MS);
  pthread_mutex_lock(&lock);
  ++stage;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&lock);
  return unused;
}

CASE(condition_times_out_or_is_signalled) {
  const long start = now();
  struct timespec deadline = in(30 * MS);
  pthread_mutex_lock(&lock);
  SHOW(pthread_cond_timedwait(&changed, &lock, &deadline));
  CHECK(now() - start >= 30 * MS);
  const pthread_t other = start_thread(advance_later, NULL);
  deadline = in(HOUR);
  SHOW(pthread_cond_timedwait(&changed, &lock, &deadline));
  CHECK(stage == 1 && now() - start < HOUR / 2);
  SHOW(pthread_join(other, NULL));
}

CASE(semaphore_times_out_or_is_interrupted) {
  sem_t semaphore;
  sem_init(&semaphore, 0, 0);
  struct timespec deadline = in(20 * MS);
  FAILS(sem_timedwait(&semaphore, &deadline), ETIMEDOUT);
  FAILS(sem_timedwait(&semaphore, &deadline), ETIMEDOUT);
  catch_signal(SIGALRM, 0);
  set_itimer(ITIMER_REAL, 10 * MS, 10 * MS);
  deadline = in(HOUR);
  FAILS(sem_timedwait(&semaphore, &deadline), EINTR);
}

CASE(futex_takes_a_relative_time) {
  int word = 0;
  const struct timespec time = span(20 * MS);
  const long start = now();
  FAILS(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 1, &time), EAGAIN);
  FAILS(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, &time), ETIMEDOUT);
  CHECK(now() - start >= 20 * MS);
}

static void* sleep_for_good(void* unused) {
  for (;;) sleep(1000);
  return unused;
}

static void* read_for_good(void* unused) {
  int ends[2];
  if (pipe(ends) != 0 || read(ends[0], ends, 1) != 1) abort();
  return unused;
}

CASE(cancels_waiting_threads) {
  const pthread_t threads[] = {start_thread(sleep_for_good, NULL),
                               start_thread(read_for_good, NULL)};
  nap(10 * MS);
  for (int i = 0; i < 2; ++i) {
    void* result = NULL;
    pthread_cancel(threads[i]);
    CHECK(pthread_join(threads[i], &result) == 0 && result == PTHREAD_CANCELED);
  }
}

static void* take_alarm(void* unused) {
  await_caught(SIGALRM, 1);
  return unused;
}

CASE(signal_finds_the_thread_that_allows_it) {
  catch_signal(SIGALRM, 0);
  block(SIGALRM);
  const pthread_t taker = start_thread(take_alarm, NULL);
  set_itimer(ITIMER_REAL, 10 * MS, 0);
  SHOW(pthread_join(taker, NULL));
  SHOW(caught[SIGALRM]);
}

static void* become_a_shell(void* first) {
  if (first != NULL) pthread_join(*(pthread_t*)first, NULL);
  execl("/bin/sh", "sh", "-c", "sleep 0.01; exit 6", NULL);
  abort();
}

CASE(thread_execs_with_or_without_the_first) {
  static pthread_t first;
  for (int first_ends = 0; first_ends < 2; ++first_ends) {
    const pid_t child = fork();
    if (child == 0) {
      first = pthread_self();
      start_thread(read_for_good, NULL);
      start_thread(become_a_shell, first_ends ? &first : NULL);
      first_ends ? pthread_exit(NULL) : (void)read_for_good(NULL);
    }
    SHOW(WEXITSTATUS(status_of(child)));
  }
}
