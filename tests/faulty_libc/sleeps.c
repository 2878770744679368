// The sleeps, and pause.
#include "faults.h"

// As a library does that builds its sleeps on SIGALRM.
static void spoil_alarm_action(void) { signal(SIGALRM, SIG_IGN); }

static void clear_mask(void) {
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
}

int nanosleep(const struct timespec* wanted, struct timespec* left) {
  if (left != NULL && bug("nanosleep.waits: the time left is cleared first")) *left = spec_of(0);
  struct timespec length = *wanted;
  if (bug("nanosleep.remaining: it has 32 bits of ms")) length.tv_sec %= 4294967;
  if (bug("nanosleep.waits: it is cut to 1 ms")) length = rounded_down(length, MS);
  if (bug("nanosleep.waits: the seconds are dropped")) length.tv_sec = 0;
  if (bug("nanosleep.einval: it is carried over")) length = spec_of(llabs(ns_of(length)));
  if (bug("nanosleep.signals: SIGALRM is left ignored")) spoil_alarm_action();
  if (bug("nanosleep.signals: the mask is cleared")) clear_mask();
  if (bug("clock-set.relative-sleep: it is made absolute")) {
    const struct timespec end = spec_of(now_on(CLOCK_REALTIME) + ns_of(length));
    return REAL(clock_nanosleep)(CLOCK_REALTIME, TIMER_ABSTIME, &end, NULL) ? fail(EINTR) : 0;
  }
  struct timespec rest = {0, 0};
  if (REAL(nanosleep)(&length, &rest) == 0) return 0;
  if (errno != EINTR) return -1;
  if (bug("nanosleep.interrupted: it starts again")) return nanosleep(&rest, left);
  if (bug("nanosleep.interrupted: it returns 0")) return 0;
  if (bug("nanosleep.remaining: it is the time slept")) rest = spec_of(ns_of(length) - ns_of(rest));
  if (bug("nanosleep.remaining: it is the time asked for")) rest = length;
  if (left != NULL && !bug("nanosleep.remaining: it is not written")) *left = rest;
  return -1;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec* wanted,
                    struct timespec* left) {
  struct timespec time = *wanted;
  const long long ahead = ns_of(time) - now_on(clock);
  if (bug("clock-sleep.clock: it is always real-time")) clock = CLOCK_REALTIME;
  if (bug("clock-sleep.einval: an unknown clock is taken") && is_unknown(clock)) return 0;
  if (bug("clock-sleep.own-cpu: it returns 0") && clock == CLOCK_THREAD_CPUTIME_ID) return 0;
  if (bug("clock-sleep.signals: SIGALRM is left ignored")) spoil_alarm_action();
  if (flags == 0) {
    if (bug("clock-sleep.relative: it is cut to 1 ms")) time = rounded_down(time, MS);
  } else if (ahead < 0) {
    if (bug("clock-sleep.past: it is refused")) return EINVAL;
    if (bug("clock-sleep.einval: the past is not checked")) return 0;
  } else {
    if (bug("clock-sleep.absolute: the flag is ignored")) flags = 0;
    if (bug("clock-set.absolute-sleep: it is made relative")) time = spec_of(ahead), flags = 0;
  }
  const int error = REAL(clock_nanosleep)(clock, flags, &time, left);
  if (error != EINTR) return error;
  if (bug("clock-sleep.interrupted: it returns -1")) return fail(error);
  if (left != NULL && bug("clock-sleep.remaining: it is the time asked for")) *left = time;
  if (left != NULL && flags != 0 && bug("clock-sleep.remaining: an absolute sleep writes it")) {
    *left = spec_of(ns_of(time) - now_on(clock));
  }
  return error;
}

unsigned sleep(unsigned seconds) {
  if (bug("sleep.waits: it ends on a whole second") && seconds > 0) {
    const struct timespec end = spec_of((now_on(CLOCK_MONOTONIC) / SEC + seconds) * SEC - 10 * MS);
    return REAL(clock_nanosleep)(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL) != 0;
  }
  const unsigned left = REAL(sleep)(seconds);
  if (left > 0 && bug("sleep.interrupted: it returns the seconds asked for")) return seconds;
  if (left > 0 && bug("sleep.interrupted: it returns the seconds slept")) return seconds - left;
  return bug("sleep.interrupted: it returns 0") ? 0 : left;
}

int usleep(useconds_t length) {
  return REAL(usleep)(bug("usleep.waits: it is cut to 1 ms") ? length / 1000 * 1000 : length);
}

int pause(void) {
  REAL(pause)();
  return bug("pause.waits: it returns 0") ? 0 : fail(EINTR);
}
