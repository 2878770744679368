// The interval timers, alarm and ualarm.
#include "faults.h"

static struct itimerval last_set[3];

static long long us_of(struct timeval time) { return time.tv_sec * 1000000LL + time.tv_usec; }
static struct timeval val_of(long long us) { return (struct timeval){us / 1000000, us % 1000000}; }

static __itimer_which_t timer_to_use(__itimer_which_t which) {
  return bug("setitimer.separate: the CPU timers are one") && which == ITIMER_PROF ? ITIMER_VIRTUAL
                                                                                   : which;
}

// Sends the timer's signal by a timer on the wrong clock.
static int count_on(clockid_t clock, int signo, const struct itimerval* setting) {
  timer_t id;
  const struct itimerspec once = {.it_value = spec_of(us_of(setting->it_value) * 1000)};
  REAL(timer_create)(clock, &(struct sigevent){.sigev_signo = signo}, &id);
  return REAL(timer_settime)(id, 0, &once, NULL);
}

int setitimer(__itimer_which_t which, const struct itimerval* wanted, struct itimerval* old) {
  struct itimerval setting = *wanted;
  struct itimerval before = {{0, 0}, {0, 0}};
  REAL(getitimer)(which, &before);
  const long long value = us_of(wanted->it_value);
  const long long interval = us_of(wanted->it_interval);
  if (which == ITIMER_REAL && bug("setitimer.real: it counts CPU time")) {
    return count_on(CLOCK_PROCESS_CPUTIME_ID, SIGALRM, wanted);
  }
  if (which == ITIMER_VIRTUAL && bug("setitimer.virtual: it counts real time")) {
    return count_on(CLOCK_MONOTONIC, SIGVTALRM, wanted);
  }
  if (which == ITIMER_VIRTUAL && bug("setitimer.virtual: it counts the system's work")) {
    return count_on(CLOCK_PROCESS_CPUTIME_ID, SIGVTALRM, wanted);
  }
  if (which == ITIMER_PROF && bug("setitimer.prof: it sends SIGVTALRM")) which = ITIMER_VIRTUAL;
  if (bug("setitimer.set: an armed timer is left") && value > 0 && us_of(before.it_value) > 0) {
    setting = before;
  }
  if (bug("setitimer.reload: it is one-shot")) setting.it_interval = val_of(0);
  if (bug("setitimer.reload: only ITIMER_REAL does") && which != ITIMER_REAL) {
    setting.it_interval = val_of(0);
  }
  if (bug("setitimer.old: a CPU timer's interval is whole seconds") && which != ITIMER_REAL) {
    setting.it_interval.tv_usec = 0;
  }
  if (bug("setitimer.one-shot: it reloads the value") && interval == 0) {
    setting.it_interval = setting.it_value;
  }
  if (bug("setitimer.disarm: the interval starts it") && value == 0) {
    setting.it_value = setting.it_interval;
  }
  if (bug("setitimer.round-up: it is cut to 1 ms")) setting.it_value = val_of(value / 1000 * 1000);
  if (bug("setitimer.einval: the value is carried over")) setting.it_value = val_of(value);
  if (bug("setitimer.einval: the interval is not checked")) setting.it_interval = val_of(interval);
  if (REAL(setitimer)(timer_to_use(which), &setting, old) != 0) return -1;
  if (old != NULL && bug("setitimer.old: it is the value that was set")) *old = last_set[which];
  if (old != NULL && bug("setitimer.old: it lacks the interval")) old->it_interval = val_of(0);
  last_set[which] = setting;
  return 0;
}

int getitimer(__itimer_which_t which, struct itimerval* setting) {
  if (REAL(getitimer)(timer_to_use(which), setting) != 0) return -1;
  if (bug("setitimer.get: it does not count down")) *setting = last_set[which];
  if (bug("setitimer.get: it lacks the interval")) setting->it_interval = val_of(0);
  return 0;
}

unsigned alarm(unsigned seconds) {
  static _Thread_local bool has_set_one;
  struct itimerval before;
  REAL(getitimer)(ITIMER_REAL, &before);
  const unsigned whole = (unsigned)before.it_value.tv_sec;
  if (bug("alarm.cancel: alarm(0) only reads") && seconds == 0) return whole;
  if (bug("alarm.replaces: the first call stands") && seconds > 0 && us_of(before.it_value) > 0) {
    return whole;
  }
  if (bug("alarm.result: it has 16 bits")) seconds &= 0xffff;
  const unsigned left = REAL(alarm)(seconds);
  const bool is_first = !has_set_one;
  has_set_one = true;
  if (bug("alarm.sends: it repeats")) {
    REAL(setitimer)(ITIMER_REAL, &(struct itimerval){{seconds, 0}, {seconds, 0}}, NULL);
  }
  if (bug("alarm.sends: it is a tick early") && seconds > 0) {
    const struct itimerval early = {.it_value = val_of(seconds * 1000000LL - 10000)};
    REAL(setitimer)(ITIMER_REAL, &early, NULL);
  }
  if (bug("alarm.process: each thread has its own") && is_first) return 0;
  if (bug("alarm.result: it is always 0")) return 0;
  return bug("alarm.result: it is rounded down to 0") ? whole : left;
}

useconds_t ualarm(useconds_t value, useconds_t interval) {
  const useconds_t left = REAL(ualarm)(value, bug("ualarm.sends: it is one-shot") ? 0 : interval);
  return bug("ualarm.result: it is in milliseconds") ? left / 1000 : left;
}
