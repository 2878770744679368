// Setting and reading timers.
#include <limits.h>

#include "timers.h"

static void forgive_bad_nanoseconds(struct itimerspec* setting) {
  if (bug("timer.einval-nsec: the value is carried over")) {
    setting->it_value = spec_of(ns_of(setting->it_value));
  }
  if (bug("timer.einval-nsec: the interval is not checked")) {
    setting->it_interval = spec_of(ns_of(setting->it_interval));
  }
  if (bug("timer.einval-nsec: a whole second is taken") && setting->it_value.tv_nsec == SEC) {
    setting->it_value = spec_of(ns_of(setting->it_value));
  }
}

static void round_badly(struct itimerspec* setting) {
  struct timespec* const value = &setting->it_value;
  struct timespec* const interval = &setting->it_interval;
  if (bug("timer.round-up: the value is cut to microseconds")) *value = rounded_down(*value, 1000);
  if (bug("timer.round-up: the interval is cut")) *interval = rounded_down(*interval, 1000);
  if (bug("timer.never-early: the value is cut to 1 ms") && ns_of(*value) > MS) {
    *value = rounded_down(*value, MS);
  }
  if (bug("timer.never-early: the interval is cut to 1 ms"))
    *interval = rounded_down(*interval, MS);
  if (bug("timer.arm: only the seconds count") && value->tv_sec == 0) value->tv_nsec = 0;
  if (bug("timer.arm: only the nanoseconds count") && value->tv_nsec == 0) value->tv_sec = 0;
}

static void choose_interval(const struct timer* timer, struct itimerspec* setting) {
  const bool is_periodic = ns_of(setting->it_interval) != 0;
  if (bug("timer.periodic: it is one-shot")) setting->it_interval = spec_of(0);
  if (bug("timer.periodic: it reloads the value") && is_periodic) {
    setting->it_interval = setting->it_value;
  }
  if (bug("timer.periodic: the value is skipped") && is_periodic) {
    setting->it_value = setting->it_interval;
  }
  if (bug("notify.thread: it runs only once") && timer->event.sigev_notify == SIGEV_THREAD) {
    setting->it_interval = spec_of(0);
  }
  if (bug("timer.periodic: only on the real-time clock") && timer->clock != CLOCK_REALTIME) {
    setting->it_interval = spec_of(0);
  }
  if (bug("timer.one-shot: the old interval stays") && !is_periodic) {
    setting->it_interval = timer->last_set.it_interval;
  }
}

static void give_old_setting(const struct timer* timer, const struct itimerspec* setting,
                             const struct itimerspec* before, struct itimerspec* old) {
  if (old == NULL || bug("timer.old: it is not written")) return;
  *old = *before;
  if (bug("timer.old: it is the new setting")) *old = *setting;
  if (bug("timer.old: it is the value that was set")) *old = timer->last_set;
  if (bug("timer.old: it lacks the interval")) old->it_interval = spec_of(0);
}

int timer_settime(timer_t id, int flags, const struct itimerspec* wanted, struct itimerspec* old) {
  struct timer* const timer = timer_of(id);
  struct itimerspec setting = *wanted;
  struct itimerspec before = {{0, 0}, {0, 0}};
  REAL(timer_gettime)(id, &before);
  const long long value = ns_of(wanted->it_value);
  const long long left = ns_of(before.it_value);
  const long long now = now_on(timer->clock);
  forgive_bad_nanoseconds(&setting);
  round_badly(&setting);
  choose_interval(timer, &setting);
  if (value == 0) {
    if (bug("timer.disarm: the timer runs on")) setting = before;
    if (bug("timer.disarm: the interval starts it")) setting.it_value = setting.it_interval;
    if (bug("timer.disarm: an absolute zero is the past") && flags) setting.it_value = spec_of(1);
  } else if (flags == 0) {
    if (bug("timer.rearm: the sooner time stands") && left > 0 && left < value) setting = before;
    if (bug("timer.rearm: the later time stands") && left > value) setting = before;
    if (bug("timer.relative: it has 32 bits of ms")) setting.it_value.tv_sec %= 4294967;
    if (bug("timer.relative: it counts from the creation")) {
      setting.it_value = spec_of(timer->created + value);
      flags = TIMER_ABSTIME;
    }
  } else if (value < now) {
    if (bug("timer.past: it is refused")) return fail(EINVAL);
    if (bug("timer.past: it never expires")) setting.it_value = spec_of(0);
    if (bug("timer.past: a periodic timer waits")) {
      setting.it_value = spec_of(value + ns_of(setting.it_interval));
    }
  } else {
    if (bug("timer.absolute: the flag is ignored")) flags = 0;
    if (bug("timer.absolute: it is cut to 1 ms")) setting.it_value = spec_of(value - MS + 1);
    if (bug("clock-set.absolute-timer: it is made relative")) {
      setting.it_value = spec_of(value - now);
      flags = 0;
    }
  }
  if (bug("clock-set.relative-timer: it is made absolute") && flags == 0 && value != 0) {
    setting.it_value = spec_of(now + value);
    flags = TIMER_ABSTIME;
  }
  if (REAL(timer_settime)(id, flags, &setting, NULL) != 0) {
    return bug("timer.result: it is the error's number") ? errno : -1;
  }
  give_old_setting(timer, &setting, &before, old);
  timer->last_set = setting;
  return 0;
}

int timer_gettime(timer_t id, struct itimerspec* setting) {
  const struct timer* const timer = timer_of(id);
  if (REAL(timer_gettime)(id, setting) != 0) return -1;
  const long long left = ns_of(setting->it_value);
  if (bug("timer.get-interval: it reads zero")) setting->it_interval = spec_of(0);
  if (bug("timer.get-interval: it is kept in 32 bits of ms")) {
    setting->it_interval = spec_of((ns_of(setting->it_interval) / MS & INT_MAX) * MS);
  }
  if (bug("timer.get-value: it does not count down") && left > 0) *setting = timer->last_set;
  if (bug("timer.get-value: it is the deadline") && left > 0) {
    setting->it_value = spec_of(now_on(timer->clock) + left);
  }
  if (bug("timer.get-value: an expired timer reads armed") && left == 0) *setting = timer->last_set;
  if (bug("notify.none: the timer does not run") && timer->event.sigev_notify == SIGEV_NONE) {
    setting->it_value = spec_of(0);
  }
  return 0;
}

int timer_getoverrun(timer_t id) {
  struct timer* const timer = timer_of(id);
  const int count = REAL(timer_getoverrun)(id);
  const int read_before = timer->overruns_read;
  if (count < 0) return count;
  if (count < INT_MAX - read_before) timer->overruns_read += count;
  if (bug("timer.overrun: it is always 0")) return 0;
  if (bug("timer.overrun-count: the signal's own expiry counts") && count < INT_MAX)
    return count + 1;
  if (bug("timer.overrun-count: reading clears it") && read_before > 0) return 0;
  if (bug("timer.overrun-latest: it adds up")) return timer->overruns_read;
  if (bug("timer.overrun-cap: it wraps") && count == INT_MAX) return INT_MIN;
  if (bug("timer.overrun-cap: it has 8 bits")) return count & 0xff;
  if (bug("limits.delaytimer-max: it is 31") && count > 31) return 31;
  return count;
}
