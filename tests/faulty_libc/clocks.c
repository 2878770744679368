// Reading and setting the clocks.
#include <pthread.h>

#include "faults.h"

long long process_clock_offset, thread_clock_offset;
static long long monotonic_offset;

static clockid_t clock_to_read(clockid_t clock) {
  if (clock == CLOCK_PROCESS_CPUTIME_ID) {
    if (bug("clock.process-cpu: it counts real time")) return CLOCK_MONOTONIC;
    if (bug("clock.process-cpu: it counts one thread")) return CLOCK_THREAD_CPUTIME_ID;
  }
  if (clock == CLOCK_THREAD_CPUTIME_ID && bug("clock.thread-cpu: it counts every thread")) {
    return CLOCK_PROCESS_CPUTIME_ID;
  }
  if (clock == CLOCK_MONOTONIC && bug("clock.monotonic: it stops in a sleep")) {
    return CLOCK_PROCESS_CPUTIME_ID;
  }
  return is_unknown(clock) && bug("clock.einval: an unknown clock is read") ? CLOCK_REALTIME
                                                                            : clock;
}

int clock_gettime(clockid_t clock, struct timespec* time) {
  if (REAL(clock_gettime)(clock_to_read(clock), time) != 0) return -1;
  long long ns = ns_of(*time);
  if (clock == CLOCK_PROCESS_CPUTIME_ID) ns += process_clock_offset;
  if (clock == CLOCK_THREAD_CPUTIME_ID && gettid() == getpid()) ns += thread_clock_offset;
  if (clock == CLOCK_MONOTONIC) ns += monotonic_offset;
  if (clock == CLOCK_REALTIME && bug("clock.realtime: it has only seconds")) ns = ns / SEC * SEC;
  *time = spec_of(ns);
  return 0;
}

int clock_getcpuclockid(pid_t process, clockid_t* clock) {
  return REAL(clock_getcpuclockid)(bug("clock.cpu-ids: it is the caller's") ? 0 : process, clock);
}

int clock_getres(clockid_t clock, struct timespec* resolution) {
  if (resolution == NULL && bug("clock.resolution: NULL is refused")) return fail(EFAULT);
  if (is_unknown(clock) && bug("clock.einval: any clock has a resolution")) clock = CLOCK_REALTIME;
  if (REAL(clock_getres)(clock, resolution) != 0) return -1;
  if (resolution != NULL && bug("clock.resolution: it is 55 ms")) *resolution = spec_of(55 * MS);
  if (resolution != NULL && bug("clock.resolution: it is 0")) *resolution = spec_of(0);
  return 0;
}

int clock_settime(clockid_t clock, const struct timespec* time) {
  if (bug("clock-set.sets: it does nothing")) return 0;
  if (bug("clock-set.einval: the monotonic clock is taken") && clock == CLOCK_MONOTONIC) return 0;
  if (bug("clock-set.sets: the monotonic clock moves too")) {
    monotonic_offset += ns_of(*time) - now_on(clock);
  }
  return REAL(clock_settime)(clock, time);
}

int pthread_getcpuclockid(pthread_t thread, clockid_t* clock) {
  if (!bug("clock.cpu-ids: a thread's means the reader's")) {
    return REAL(pthread_getcpuclockid)(thread, clock);
  }
  *clock = CLOCK_THREAD_CPUTIME_ID;
  return 0;
}
