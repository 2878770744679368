// Making and deleting timers.
#include <stdint.h>
#include <sys/syscall.h>

#include "timers.h"

static struct timer timers[512];
static int made, living;
static struct itimerspec last_deleted;

struct timer* timer_of(timer_t id) {
  static struct timer unknown;
  for (int i = made - 1; i >= 0; --i) {
    if (timers[i].id == id) return &timers[i];
  }
  return &unknown;
}

bool find_armed_timer(int* signo, long long* left) {
  for (int i = 0; i < made; ++i) {
    struct itimerspec setting;
    if (REAL(timer_gettime)(timers[i].id, &setting) != 0 || ns_of(setting.it_value) == 0) continue;
    *signo = timers[i].event.sigev_signo;
    *left = ns_of(setting.it_value);
    if (*signo == SIGUSR1) return true;  // The other is the program's watchdog.
  }
  return false;
}

void start_timer(int signo, long long left) {
  timer_t id;
  REAL(timer_create)(CLOCK_MONOTONIC, &(struct sigevent){.sigev_signo = signo}, &id);
  REAL(timer_settime)(id, 0, &(struct itimerspec){.it_value = spec_of(left)}, NULL);
}

// As a library does that builds timers on a thread of its own.
static void forward(union sigval value) {
  const struct sigevent* const event = value.sival_ptr;
  sigset_t pending;
  sigpending(&pending);
  if (bug("notify.queued: one of a kind is pending") && sigismember(&pending, event->sigev_signo)) {
    return;
  }
  sigqueue(getpid(), event->sigev_signo, event->sigev_value);
}

static clockid_t clock_to_use(clockid_t clock) {
  if (bug("create.clock: every timer is monotonic")) return CLOCK_MONOTONIC;
  if (bug("create.monotonic: every timer is real-time")) return CLOCK_REALTIME;
  if (bug("create.einval: an unknown clock is taken") && is_unknown(clock)) return CLOCK_REALTIME;
  if (clock == CLOCK_PROCESS_CPUTIME_ID) {
    if (bug("create.process-cpu: it counts real time")) return CLOCK_MONOTONIC;
    if (bug("create.process-cpu: it counts one thread")) return CLOCK_THREAD_CPUTIME_ID;
  }
  if (clock == CLOCK_THREAD_CPUTIME_ID && bug("create.thread-cpu: it counts every thread")) {
    return CLOCK_PROCESS_CPUTIME_ID;
  }
  return clock;
}

static struct sigevent event_to_use(struct timer* timer) {
  struct sigevent event = timer->event;
  if (bug("create.notify: the signal is always SIGALRM")) event.sigev_signo = SIGALRM;
  if (bug("create.value: it is lost")) event.sigev_value.sival_ptr = NULL;
  if (bug("create.value: a pointer is cut to 32 bits")) {
    event.sigev_value.sival_ptr = (void*)(intptr_t)event.sigev_value.sival_int;
  }
  if (event.sigev_notify == SIGEV_THREAD) {
    if (bug("notify.thread: the function is never called")) event.sigev_notify = SIGEV_NONE;
    if (bug("notify.thread: the value is not passed")) event.sigev_value.sival_ptr = timer;
  } else if (event.sigev_notify == SIGEV_NONE) {
    if (bug("notify.none: the signal is sent")) event.sigev_notify = SIGEV_SIGNAL;
  } else if (bug("notify.process: the signal goes to the creator")) {
    event.sigev_notify = SIGEV_THREAD_ID;
    event._sigev_un._tid = gettid();
  } else if (bug("notify.code: it is SI_QUEUE") || bug("timer.one-signal: each expiry queues") ||
             bug("notify.queued: one of a kind is pending")) {
    event = (struct sigevent){.sigev_notify = SIGEV_THREAD,
                              .sigev_notify_function = forward,
                              .sigev_value.sival_ptr = &timer->event};
  }
  return event;
}

static int refusal(clockid_t clock) {
  if (bug("create.realtime: it is refused") && clock == CLOCK_REALTIME) return EINVAL;
  if (bug("create.monotonic: it is refused") && clock == CLOCK_MONOTONIC) return EINVAL;
  if (bug("create.einval: the error is ENOTSUP") && is_unknown(clock)) return ENOTSUP;
  if (bug("create.enotsup: the error is EINVAL") && clock < 0) return EINVAL;
  if (bug("create.eagain-limit: the error is ENOMEM") && living == 64) return ENOMEM;
  if (bug("limits.timer-max: it is 16") && living == 16) return EAGAIN;
  if (bug("delete.frees: the table only grows") && made == 256) return EAGAIN;
  return 0;
}

static int create_without_event(clockid_t clock, timer_t* id) {
  if (bug("create.default: the value is 0")) return REAL(timer_create)(clock, NULL, id);
  if (bug("create.default: no signal is sent")) {
    return REAL(timer_create)(clock, &(struct sigevent){.sigev_notify = SIGEV_NONE}, id);
  }
  int number = 0;
  if (syscall(SYS_timer_create, clock, NULL, &number) != 0) return -1;
  *id = (timer_t)(intptr_t)number;
  return 0;
}

int timer_create(clockid_t clock, struct sigevent* wanted, timer_t* id) {
  if (refusal(clock) != 0) return fail(refusal(clock));
  if (wanted == NULL) return create_without_event(clock, id);
  if (made == sizeof timers / sizeof *timers) made = 0;
  struct timer* const timer = &timers[made];
  *timer = (struct timer){.clock = clock, .event = *wanted, .created = now_on(clock)};
  struct sigevent event = event_to_use(timer);
  if (REAL(timer_create)(clock_to_use(clock), &event, id) != 0) return -1;
  if (bug("create.id: the count of timers is the id") && living < made) *id = timers[living].id;
  if (bug("create.disarmed: a reused entry is not cleared")) {
    REAL(timer_settime)(*id, 0, &last_deleted, NULL);
  }
  timer->id = *id;
  ++made;
  ++living;
  return bug("create.result: it is the id") ? made - 1 : 0;
}

int timer_delete(timer_t id) {
  REAL(timer_gettime)(id, &last_deleted);
  --living;
  return bug("delete.disarms: the timer runs on") ? 0 : REAL(timer_delete)(id);
}
