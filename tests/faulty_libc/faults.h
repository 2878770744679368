// A C library with one bug at a time, to preload over glibc. tools/dev/test-conformance finds each
// bug("CLAUSE: what is wrong") in these files, and shows that the suite catches it by that clause.
// With no bug chosen, the library mends what Linux and glibc get wrong, and so conforms.
#pragma once

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

// glibc's function of this name.
#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

#define MS 1000000LL
#define SEC 1000000000LL

static inline bool bug(const char* name) {
  const char* const chosen = getenv("BUG");
  return chosen != NULL && strcmp(chosen, name) == 0;
}

static inline int fail(int error) {
  errno = error;
  return -1;
}

static inline long long ns_of(struct timespec time) { return time.tv_sec * SEC + time.tv_nsec; }
static inline struct timespec spec_of(long long ns) {
  return (struct timespec){ns / SEC, ns % SEC};
}
static inline struct timespec rounded_down(struct timespec time, long long unit) {
  return spec_of(ns_of(time) / unit * unit);
}

static inline long long now_on(clockid_t clock) {
  struct timespec time = {0, 0};
  REAL(clock_gettime)(clock, &time);
  return ns_of(time);
}

static inline bool is_unknown(clockid_t clock) { return clock > CLOCK_TAI; }

// What the files tell each other.
bool find_armed_timer(int* signo, long long* left);
void start_timer(int signo, long long left);
extern long long process_clock_offset, thread_clock_offset;
