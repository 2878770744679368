/* Written by timersim export. What the exported scenarios share: the checks, the script's order
 * and the report. A file switches on only the parts that it needs:
 *
 *   (neither)     One thread runs the script, and a spare timer is its watchdog.
 *   TS_DIRECTED   A director tells each thread when to make a call, and is the watchdog. It is a
 *                 thread that blocks every signal,
 *   TS_PROCESSES  or the parent process, if the scenario forks, dies or cannot be undone.
 *
 * Build options: -DTS_TOLERANCE_MS=25, -DTS_TRIES=5, -DTS_LONGEST_S=30, -DTS_ANY_SYSTEM,
 * -DTS_NO_PRIORITY and -DTS_MAY_SET_CLOCK. */
#ifndef TIMERSIM_H
#define TIMERSIM_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE 1
#endif
#include <errno.h>
#include <limits.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#ifndef TS_TOLERANCE_MS
#define TS_TOLERANCE_MS 25
#endif
#ifndef TS_TRIES
#define TS_TRIES 5
#endif
#ifndef TS_LONGEST_S
#define TS_LONGEST_S 30
#endif
#ifndef TS_ENTRY
#define TS_ENTRY main
#endif
int TS_ENTRY(int argc, char** argv);

#define US 1000LL
#define MS 1000000LL
#define SEC 1000000000LL
#define TS_TOLERANCE ((long long)(TS_TOLERANCE_MS * MS))

/* ---- The report ---- */

/* One line that stands by itself: TAP, with a JSON object in its description. With a number as its
 * argument, the program is one test of many, and prints no plan. */
static inline int ts_report(int argc, char** argv, const char* verdict, int line, int tries,
                            const char* took, const char* seen) {
  const int failed = strcmp(verdict, "fail") == 0;
  const int skipped = !failed && strcmp(verdict, "pass") != 0;
  if (argc < 2) printf("1..1\n");
  printf(
      "%sok %d - %s {\"timersim\":1,\"scenario\":\"%s\",\"clauses\":\"%s\",\"verdict\":\"%s\","
      "\"line\":%d,\"tries\":%d,\"tolerance_ns\":%lld,\"took\":\"%s\","
      "\"seen\":\"%s\"}%s%s\n",
      failed ? "not " : "", argc < 2 ? 1 : atoi(argv[1]), TS_NAME, TS_NAME, TS_CLAUSES, verdict,
      line, tries, TS_TOLERANCE, took, seen, skipped ? " # SKIP " : "", skipped ? seen : "");
  fflush(stdout);
  return failed;
}

static inline int ts_skip(int argc, char** argv, const char* verdict, const char* why) {
  return ts_report(argc, argv, verdict, 0, 0, "", why);
}

static inline int ts_is_resumed(int argc, char** argv) {
  return argc == 6 && strcmp(argv[1], "--after-exec") == 0;
}

#define TS_SKIP(verdict, why)                                                 \
  int TS_ENTRY(int argc, char** argv) {                                       \
    return ts_is_resumed(argc, argv) ? 0 : ts_skip(argc, argv, verdict, why); \
  }

#endif /* TIMERSIM_H */

/* The rest is read on the second #include, which a file reaches if the system has all it needs. */
#ifdef TS_SUPPORTED

#ifndef TS_DIRECTED
#define TS_DIRECTED TS_PROCESSES
#endif
#ifndef TS_PROCESSES
#define TS_PROCESSES 0
#endif
#ifndef TS_WIDE_VALUES
#define TS_WIDE_VALUES 0
#endif
#ifndef TS_CPU
#define TS_CPU 0
#endif
#ifndef TS_ON_TICK
#define TS_ON_TICK 0
#endif
#ifndef TS_UNPRIVILEGED
#define TS_UNPRIVILEGED 0
#endif
#ifndef TS_CPUS
#define TS_CPUS 1
#endif
#ifndef TS_MARGIN
#define TS_MARGIN LLONG_MAX
#endif

#if TS_PROCESSES
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#endif
#if TS_DIRECTED
#include <sched.h>
#include <semaphore.h>
#endif
#if TS_THREADS
#include <pthread.h>
#endif
#if defined TS_SYSTEMS
#include <sys/utsname.h>
#endif
#ifdef __linux__
#include <sched.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/syscall.h>
#if defined __GLIBC__ && !defined sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid
#endif
#endif

#ifdef __GNUC__
#define TS_TAKE(counter) __sync_fetch_and_add(&(counter), 1)
#define TS_FENCE() __sync_synchronize()
#else
#define TS_TAKE(counter) ((counter)++)
#define TS_FENCE() ((void)0)
#endif
/* qemu-user 7.2 enters handlers with a misaligned stack, and the crash would hide all else. */
#if defined __GNUC__ && defined __x86_64__
#define TS_HANDLER __attribute__((force_align_arg_pointer))
#else
#define TS_HANDLER
#endif

#define TS_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define TS_DEADLINE (TS_LENGTH + TS_LENGTH / 4 + SEC + 8 * TS_TOLERANCE)

/* ---- State ---- */

/* The values that an expectation accepts. */
typedef struct {
  int count;
  const long long (*range)[2];
} ts_choice;
#define TS_ONE_OF(count, ...) ((ts_choice){count, (const long long[][2]){__VA_ARGS__}})
#define TS_IN(low, high) TS_ONE_OF(1, {low, high})
#define TS_IS(value) TS_IN(value, value)
#define TS_ANY ((ts_choice){0, NULL})

#if TS_WIDE_VALUES
#define TS_VALUE(number) ((union sigval){.sival_ptr = (void*)(intptr_t)(number)})
#else
#define TS_VALUE(number) ((union sigval){.sival_int = (number)})
#endif

/* How a value is compared and shown. */
enum ts_kind {
  TS_NUMBER,  /* Exactly. */
  TS_SPAN,    /* Exactly, in nanoseconds. */
  TS_WHEN,    /* Late by the tolerance at most, and never early. */
  TS_LEFT,    /* Off by the tolerance at most, but zero and non-zero never match. */
  TS_READING, /* Off by the tolerance at most. */
  TS_ERROR,
  TS_SET,
  TS_REMARK /* No value. */
};

/* What the script must know of a call. */
enum {
  TS_BLOCKS = 1,     /* It takes time, so the next line begins before it returns. */
  TS_MAY_END = 2,    /* Its thread may end in it, or jump out of it. */
  TS_NEVER = 4,      /* The run does not wait for it. */
  TS_BAD_POINTER = 8 /* The C library may crash on it before the kernel sees it. */
};
enum { TS_ANY_THREAD = -1, TS_QUIT = -1, TS_SIGNALS = 130 };
enum ts_verdict { TS_PASS, TS_FAIL, TS_UNSUPPORTED, TS_INCONCLUSIVE };
enum ts_event_kind { TS_SIGNAL = 1, TS_KILLED, TS_CALLBACK };

/* Texts are copied, since exec moves them. */
typedef struct {
  int line, kind;
  long long value;
  char what[80];
} ts_note;

typedef struct {
  volatile int kind; /* Written last. */
  int slot, claimed, signo, code, overrun;
  long long time, timer, value, as_timer;
} ts_event;

/* A thread. That of a process's first thread also stands for the process. */
typedef struct {
  volatile int alive, posted, busy, flags, ready, exiting, gone, died_of;
  int process, parent, expected_on;
  char fatal[TS_SIGNALS]; /* The signals that line `expected_on` lets it die of. */
  volatile int deliveries[TS_SIGNALS];
  volatile long long overruns[TS_SIGNALS], handler_cpu;
  volatile int computing, depth;
  long long call_began;
  volatile long long exec_deadline;
  pid_t pid;
  long tid;
#if TS_DIRECTED
  sem_t turn;
#endif
#if TS_THREADS
  pthread_t thread;
#endif
#if TS_JUMPS
  sigjmp_buf landing;
  sigset_t mask;
#endif
} ts_slot;

typedef struct {
  volatile int bound;
  int number; /* A slot or a descriptor. */
  clockid_t clock;
#if TS_TIMERS
  timer_t timer;
#endif
} ts_name;

typedef struct {
  volatile int verdicts, verdict, over, events, slots, notes, pauses, made, choices;
  int early, has_blocked, oldest, steps_done, on_schedule, has_priority, line;
  volatile long long lateness;
  long long zero, mark, due, shift, tick, origin[16], low, high;
  ts_note failure, note[48];
  char expected[96], took[32];
  ts_name name[TS_NAMES];
  ts_slot slot[TS_SLOTS];
  ts_event event[TS_EVENTS];
#if TS_PROCESSES
  rlim_t most_pending;
#else
  ts_name to_undo[TS_OBJECTS]; /* `bound` is 1 for a timer and 2 for a descriptor. */
#endif
} ts_state;

/* The line that a thread is on. */
typedef struct {
  int line, only, step, slot, scripted, resumed, error, saved_errno, was_computing, flags,
      in_handler;
  long long result, time, cpu;
  ts_event event;
  struct sigaction on_segv, on_bus;
} ts_line;

static ts_state* ts;
static int ts_process; /* This process's slot. */
static char* ts_program;
static void* volatile ts_null;
static void* volatile ts_badptr = (void*)8;
static void script(ts_line* c);

/* ---- Time ---- */

/* A time whose nanoseconds are out of range gives -1s, which nothing expects. */
static inline long long ts_ns(struct timespec time) {
  const long long seconds = time.tv_sec;
  if (time.tv_nsec < 0 || time.tv_nsec >= SEC) return -SEC;
  if (seconds > 0 && seconds > (LLONG_MAX - time.tv_nsec) / SEC) return LLONG_MAX;
  return seconds * SEC + time.tv_nsec;
}
static inline long long ts_us(struct timeval time) {
  return ts_ns((struct timespec){.tv_sec = time.tv_sec, .tv_nsec = time.tv_usec * 1000L});
}
static inline struct timespec ts_after(long long from, long long seconds, long fraction) {
  const long long carry = from / SEC + (from % SEC + fraction) / SEC;
  return (struct timespec){.tv_sec = seconds > LLONG_MAX - carry ? LLONG_MAX : seconds + carry,
                           .tv_nsec = (from % SEC + fraction) % SEC};
}
static inline long long ts_read(clockid_t clock) {
  struct timespec time;
  return clock_gettime(clock, &time) == 0 ? ts_ns(time) : 0;
}

#ifdef CLOCK_MONOTONIC
#define TS_CLOCK CLOCK_MONOTONIC
#else
#define TS_CLOCK CLOCK_REALTIME
#endif
static const clockid_t ts_clocks[] = {
    TS_CLOCK,
    CLOCK_REALTIME,
#if defined __linux__ && TS_OTHER_CLOCKS
    CLOCK_MONOTONIC_RAW,
    CLOCK_BOOTTIME,
    CLOCK_TAI,
    CLOCK_REALTIME_ALARM,
    CLOCK_BOOTTIME_ALARM,
#endif
};
/* These do not run with the script, so what they read at time 0 is not worked out but read. */
static const clockid_t ts_stepping_clocks[] = {
#if defined __linux__ && TS_OTHER_CLOCKS
    CLOCK_MONOTONIC_COARSE, CLOCK_REALTIME_COARSE,
#endif
#if TS_CPU && !TS_PROCESSES && defined CLOCK_PROCESS_CPUTIME_ID
    CLOCK_PROCESS_CPUTIME_ID,
#endif
#if TS_CPU && !TS_PROCESSES && defined CLOCK_THREAD_CPUTIME_ID
    CLOCK_THREAD_CPUTIME_ID,
#endif
    TS_CLOCK};

static inline long long ts_now(void) { return ts_read(TS_CLOCK) - ts->zero; }

/* What a clock read at time 0. */
static inline long long ts_start(clockid_t clock) {
  for (int i = 0; i < TS_COUNT(ts_clocks); ++i)
    if (ts_clocks[i] == clock) return ts->origin[i];
  for (int i = 0; i < TS_COUNT(ts_stepping_clocks); ++i)
    if (ts_stepping_clocks[i] == clock) return ts->origin[8 + i];
  return 0;
}

static inline void ts_was_late(long long by) {
  if (by > ts->lateness) ts->lateness = by;
}

/* Sleeps for a moment, and notes how much longer the machine took. */
static inline void ts_nap(long long length) {
  const struct timespec time = ts_after(length, 0, 0);
  const int pauses = ts->pauses;
  const long long before = ts_now();
#ifdef __linux__ /* Not nanosleep, so that a fault in that is not taken for a busy machine. */
  pselect(0, NULL, NULL, NULL, &time, NULL);
#else
  nanosleep(&time, NULL);
#endif
  if (TS_DIRECTED || pauses == ts->pauses) ts_was_late(ts_now() - before - length);
}

/* On Linux, where it is allowed, real-time priority on one CPU keeps other work out of the run. */
enum { TS_COMPUTING = 1, TS_DIRECTING, TS_CALLING };
static inline int ts_set_priority(int level) {
#if defined __linux__ && !defined TS_NO_PRIORITY && !TS_SLACK && TS_CPUS == 1
  struct sched_param priority = {0};
  priority.sched_priority = level;
  return syscall(SYS_sched_setscheduler, 0, level ? SCHED_FIFO : SCHED_OTHER, &priority) == 0;
#else
  (void)level;
  return 0;
#endif
}

/* ---- Checks ---- */

static inline void ts_copy(char* to, size_t room, const char* text) {
  size_t i = 0;
  for (; i + 1 < room && text[i]; ++i) to[i] = text[i];
  to[i] = 0;
}
static inline void ts_fill(ts_note* note, int line, const char* what, int kind, long long value) {
  note->line = line;
  note->kind = kind;
  note->value = value;
  ts_copy(note->what, sizeof note->what, what);
}

/* The first verdict stands. Says whether this was it. */
static inline int ts_decide(int verdict, int line, const char* what, int kind, long long value) {
  if (ts->over || TS_TAKE(ts->verdicts) != 0) return 0;
  ts_fill(&ts->failure, line, what, kind, value);
  TS_FENCE();
  ts->verdict = verdict;
  return 1;
}
static inline void ts_fail(int line, const char* why) {
  ts_decide(TS_FAIL, line, why, TS_REMARK, 0);
}

static inline void ts_saw(const ts_line* c, const char* what, int kind, long long value) {
  const int index = ts->over || ts->verdicts ? INT_MAX : TS_TAKE(ts->notes);
  if (index < TS_COUNT(ts->note)) ts_fill(&ts->note[index], c->line, what, kind, value);
}

/* Notes which of an expectation's alternatives was the first to hold, counting from 1. */
static inline void ts_took(int alternative) {
  const int index = ts->over ? INT_MAX : TS_TAKE(ts->choices);
  if (index < TS_COUNT(ts->took) - 1)
    ts->took[index] = "0123456789+"[alternative < 10 ? alternative : 10];
}
static inline int ts_either(const int* holds, int count) {
  int first = 0;
  while (first < count && !holds[first]) ++first;
  if (first < count) ts_took(first + 1);
  return first < count;
}
#define TS_EITHER(...) \
  ts_either((const int[]){__VA_ARGS__}, (int)(sizeof((const int[]){__VA_ARGS__}) / sizeof(int)))

/* The first alternative that holds, counting from 1, or else 0. */
static inline int ts_holds(int kind, long long value, ts_choice choice) {
  const int exact = kind < TS_WHEN || (kind == TS_LEFT && value == 0);
  const long long slack = exact ? 0 : TS_TOLERANCE;
  long long least = value < LLONG_MIN + slack ? LLONG_MIN : value - slack;
  long long most = kind == TS_WHEN ? value : value > LLONG_MAX - slack ? LLONG_MAX : value + slack;
  if (kind == TS_LEFT && value > 0 && least < 1) least = 1;
  for (int i = 0; i < choice.count; ++i)
    if (choice.range[i][0] <= most && choice.range[i][1] >= least) return i + 1;
  return choice.count == 0;
}

static inline void ts_check(ts_line* c, const char* what, int kind, long long value,
                            ts_choice choice) {
  int early = kind == TS_WHEN;
  if (choice.count == 0) return;
  if (ts_holds(kind, value, choice)) {
    if (choice.count > 1 && kind != TS_WHEN) ts_took(ts_holds(kind, value, choice));
    ts_saw(c, what, kind, value);
  } else if (ts_decide(TS_FAIL, c->line, what, kind, value)) {
    for (int i = 0; i < choice.count; ++i) early = early && value < choice.range[i][0];
    ts->early = early;
    ts->low = choice.range[0][0];
    ts->high = choice.range[0][1];
    ts_copy(ts->expected, sizeof ts->expected, choice.count > 1 ? " or another choice" : "");
  }
}

static inline void ts_require(ts_line* c, const char* what, int kind, long long value, int holds,
                              const char* expected) {
  const int verdict = kind == TS_ERROR && value == ENOSYS ? TS_UNSUPPORTED : TS_FAIL;
  if (!holds && ts_decide(verdict, c->line, what, kind, value))
    ts_copy(ts->expected, sizeof ts->expected, expected);
}

static inline void ts_result(ts_line* c, int holds, const char* expected) {
  const char* const what = c->error ? "error" : "result";
  const int kind = c->error ? TS_ERROR : TS_NUMBER;
  if (holds && strcmp(expected, "no error") != 0)
    ts_saw(c, what, kind, c->error ? c->error : c->result);
  ts_require(c, what, kind, c->error ? c->error : c->result, holds, expected);
}

/* ---- Signal sets ---- */

static inline sigset_t* ts_fill_set(sigset_t* set, const int* signals) {
  sigemptyset(set);
  for (; *signals; ++signals) sigaddset(set, *signals);
  return set;
}
/* Its last argument is 0. */
#define TS_SIGSET(...) ts_fill_set((sigset_t[1]){0}, (const int[]){__VA_ARGS__})

static inline int ts_same(const sigset_t* a, const sigset_t* b) {
  for (int signo = 1; signo < TS_SIGNALS; ++signo)
    if ((sigismember(a, signo) == 1) != (sigismember(b, signo) == 1)) return 0;
  return 1;
}
static inline void ts_check_set(ts_line* c, const char* what, const sigset_t* set, int holds,
                                const char* expected) {
  unsigned long long bits = 0;
  for (int signo = 1; signo <= 64; ++signo)
    if (sigismember(set, signo) == 1) bits |= 1ULL << (signo - 1);
  if (holds) ts_saw(c, what, TS_SET, (long long)bits);
  ts_require(c, what, TS_SET, (long long)bits, holds, expected);
}

/* ---- Names ---- */

static inline ts_name* ts_named(ts_line* c, int name) {
  if (!ts->name[name].bound) ts_fail(c->line, "no call that gives this name has succeeded");
  return &ts->name[name];
}

/* The calling thread's slot, or -1 in a thread that the C library started. */
static inline int ts_self(void) {
#if TS_THREADS
  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i) {
    const ts_slot* const slot = &ts->slot[i];
    if (slot->alive && slot->ready && slot->process == ts_process &&
        pthread_equal(slot->thread, pthread_self()))
      return i;
  }
  return -1;
#else
  return ts_process;
#endif
}

static inline void ts_bind(int name, ts_name value) {
  if (name < 0) return;
  ts->name[name] = value;
  ts->name[name].bound = 1;
}

/* Without a process to throw away, the run must delete what it made. */
static inline void ts_made(ts_name object) {
#if TS_PROCESSES
  (void)object;
#else
  const int index = TS_TAKE(ts->made);
  if (index < TS_OBJECTS) ts->to_undo[index] = object;
#endif
}

#if TS_TIMERS
static inline void ts_name_timer(ts_line* c, int name, timer_t timer, clockid_t clock) {
  if (c->error) return;
  ts_require(c, "result", TS_NUMBER, c->result, c->result == 0, "0");
#if TS_THREADS && TS_CPU && defined CLOCK_THREAD_CPUTIME_ID
  if (clock == CLOCK_THREAD_CPUTIME_ID) pthread_getcpuclockid(pthread_self(), &clock);
#endif
  ts_made((ts_name){.bound = 1, .timer = timer});
  ts_bind(name, (ts_name){.clock = clock, .timer = timer});
}
static inline timer_t ts_timer(ts_line* c, int name) { return ts_named(c, name)->timer; }
static inline timer_t ts_deleting(timer_t timer) {
#if !TS_PROCESSES
  for (int i = 0; i < ts->made && i < TS_OBJECTS; ++i)
    if (ts->to_undo[i].bound == 1 && memcmp(&ts->to_undo[i].timer, &timer, sizeof timer) == 0)
      ts->to_undo[i].bound = 0;
#endif
  return timer;
}
/* In glibc and musl this is the kernel's id, except with SIGEV_THREAD. */
static inline long long ts_id(timer_t timer) {
  union {
    timer_t timer;
    intptr_t wide;
    int narrow;
  } id = {.timer = timer};
  return sizeof timer == sizeof id.wide ? id.wide : id.narrow;
}
#endif

static inline void ts_name_file(ts_line* c, int name, clockid_t clock) {
  if (c->error) return;
  ts_made((ts_name){.bound = 2, .number = (int)c->result});
  ts_bind(name, (ts_name){.number = (int)c->result, .clock = clock});
}
static inline int ts_file(ts_line* c, int name) {
  return ts_named(c, name)->bound ? ts->name[name].number : -1;
}
static inline clockid_t ts_clock_of(int name) { return ts->name[name].clock; }
static inline ts_slot* ts_thread(ts_line* c, int name) {
  return &ts->slot[ts_named(c, name)->number];
}

/* Only ever a process of this run: once one is reaped, its id may go to a stranger. */
static inline pid_t ts_pid(ts_line* c, int name) {
#if TS_PROCESSES
  const pid_t pid = ts_thread(c, name)->pid;
  return getpgid(pid) == getpgrp() ? pid : INT_MAX;
#else
  ts_named(c, name);
  return getpid();
#endif
}

/* ---- Events ---- */

static inline int ts_is_tallied(const ts_event* event) {
#ifdef TS_TALLIED
  return event->kind == TS_SIGNAL && sigismember(TS_SIGSET(TS_TALLIED, 0), event->signo) == 1;
#else
  (void)event;
  return 0;
#endif
}

static inline void ts_log(ts_event event) {
  const int kind = event.kind;
  int index = 0;
#ifdef TS_ONLY_COUNTED
  if (kind == TS_SIGNAL && sigismember(TS_SIGSET(TS_ONLY_COUNTED, 0), event.signo) == 1) return;
#endif
  event.time = ts_now();
  if (ts->over) return;
  if ((index = TS_TAKE(ts->events)) >= TS_EVENTS) {
    ts_fail(ts->line, "far more events came than the scenario has");
    return;
  }
  event.kind = 0;
  ts->event[index] = event;
  TS_FENCE();
  ts->event[index].kind = kind;
}

/* A system may put a timer's id in either member of a signal's value. */
static inline void ts_read_value(ts_event* event, union sigval value) {
  event->value = TS_WIDE_VALUES ? (intptr_t)value.sival_ptr : value.sival_int;
  event->as_timer = value.sival_int;
#if TS_TIMERS
  for (int i = 0; i < TS_NAMES; ++i)
    if (ts_id(ts->name[i].timer) == (intptr_t)value.sival_ptr)
      event->as_timer = (intptr_t)value.sival_ptr;
#endif
}

/* A field that does not belong to the signal's code reads 0, or -1 for the timer. */
static inline ts_event ts_details(const siginfo_t* info) {
  ts_event event = {.kind = TS_SIGNAL, .signo = info->si_signo, .code = info->si_code, .timer = -1};
  if (event.code == SI_TIMER || event.code == SI_QUEUE) ts_read_value(&event, info->si_value);
#if defined si_overrun && defined si_timerid
  if (event.code == SI_TIMER) event.overrun = info->si_overrun, event.timer = info->si_timerid;
#endif
  return event;
}

/* The oldest event of a thread that is not yet claimed. */
static inline ts_event* ts_unclaimed(int slot, int or_death) {
  while (ts->oldest < TS_EVENTS && ts->event[ts->oldest].claimed) ++ts->oldest;
  for (int i = ts->oldest; i < TS_EVENTS && ts->event[i].kind; ++i) {
    ts_event* const event = &ts->event[i];
    TS_FENCE();
    if (event->claimed) continue;
    if (slot == TS_ANY_THREAD || event->slot == slot) return event;
    if (or_death && event->kind == TS_KILLED && event->slot == ts->slot[slot].process) return event;
  }
  return NULL;
}

static inline void ts_wrong_event(int line, const ts_event* event) {
  if (event->kind == TS_SIGNAL)
    ts_decide(TS_FAIL, line, "unexpected signal", TS_NUMBER, event->signo);
  else
    ts_fail(line, event->kind == TS_KILLED ? "an unexpected death" : "an unexpected callback");
}

static inline void ts_check_all_claimed(int line, int slot) {
  for (ts_event* event; (event = ts_unclaimed(slot, 0)) != NULL; event->claimed = 1)
    if (!ts_is_tallied(event)) ts_wrong_event(line, event);
}

/* A handler's own time does not count towards the `compute` that it interrupts. */
static inline void ts_enter(ts_line* c, int signo, const siginfo_t* info) {
  const int saved_errno = errno;
  ts_event event = ts_details(info);
  memset(c, 0, sizeof *c);
  c->saved_errno = saved_errno;
  c->in_handler = 1;
  event.slot = c->slot = ts_self();
  event.signo = signo;
#if TS_COMPUTES
  if (c->slot >= 0 && (c->was_computing = ts->slot[c->slot].computing) != 0) {
    c->cpu = ts_read(CLOCK_THREAD_CPUTIME_ID) - ts->slot[c->slot].handler_cpu;
    ts->slot[c->slot].computing = 0;
    if (ts->has_priority) ts_set_priority(TS_CALLING);
  }
#endif
  if (c->slot >= 0) ++ts->slot[c->slot].depth;
  if (signo < TS_SIGNALS) {
    TS_TAKE(ts->slot[ts_process].deliveries[signo]);
    ts->slot[ts_process].overruns[signo] += event.overrun;
  }
  ts_log(event);
}

static inline void ts_leave(ts_line* c) {
  if (c->slot >= 0) --ts->slot[c->slot].depth;
#if TS_COMPUTES
  if (c->was_computing) {
    ts->slot[c->slot].handler_cpu = ts_read(CLOCK_THREAD_CPUTIME_ID) - c->cpu;
    ts->slot[c->slot].computing = 1;
    if (ts->has_priority) ts_set_priority(TS_COMPUTING);
  }
#endif
  errno = c->saved_errno;
}

/* The scenario's `catch`. */
TS_HANDLER static inline void ts_catch(int signo, siginfo_t* info, void* context) {
  ts_line c;
  (void)context;
  ts_enter(&c, signo, info);
  ts_leave(&c);
}

#if TS_TIMERS
/* Begins a SIGEV_THREAD function. `name` is its timer's, if a line asks which timer or overrun. */
static inline void ts_callback(ts_line* c, union sigval value, int name) {
  ts_event event = {.kind = TS_CALLBACK, .slot = -1, .code = SI_TIMER, .timer = -1};
  memset(c, 0, sizeof *c);
  c->slot = -1;
  ts_read_value(&event, value);
  if (name >= 0 && ts->name[name].bound) {
    event.overrun = timer_getoverrun(ts->name[name].timer);
    memcpy(&event.timer, &ts->name[name].timer,
           sizeof(timer_t) < sizeof event.timer ? sizeof(timer_t) : sizeof event.timer);
  }
  ts_log(event);
}
#endif

/* ---- Deaths ---- */

static inline void ts_abandon_call(ts_slot* slot) {
  if (slot->busy && !(slot->flags & (TS_MAY_END | TS_NEVER)))
    ts_fail(slot->busy, "the call did not return: its thread ended or jumped");
  slot->busy = 0;
}

static inline void ts_end_threads(int process, int except) {
  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i) {
    if (ts->slot[i].process != process || i == except) continue;
    ts_abandon_call(&ts->slot[i]);
    ts->slot[i].alive = 0;
  }
}

#if TS_PROCESSES
enum { TS_SHARED_FILE = 200 };

/* Each process locks one byte of the shared file, until it ends. Some systems wrongly drop the lock
 * at exec, so the new program has until its exec_deadline to take it again. */
static inline int ts_lock(int command, int process) {
  struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = process, .l_len = 1};
  return fcntl(TS_SHARED_FILE, command, &lock) == 0 && lock.l_type != F_UNLCK;
}

static inline void ts_reaped(pid_t pid, int status) {
  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i)
    if (ts->slot[i].pid == pid && WIFSIGNALED(status) && !ts->slot[i].died_of &&
        (ts->slot[i].gone || !ts->over))
      ts->slot[i].died_of = WTERMSIG(status);
}

/* Only a parent can learn how a process died. It looks without reaping. */
static inline void ts_look_at_children(int parent) {
  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i) {
    ts_slot* const child = &ts->slot[i];
    siginfo_t info;
    if (!child->gone || child->died_of || child->parent != parent) continue;
    memset(&info, 0, sizeof info);
    if (waitid(P_PID, (id_t)child->pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
        info.si_pid != 0 && info.si_code != CLD_EXITED)
      child->died_of = info.si_status;
  }
}

TS_HANDLER static inline void ts_on_crash(int signo) {
  (void)signo;
  ts_decide(TS_INCONCLUSIVE, ts->line,
            "the C library used the bad pointer itself, so the kernel never saw it", TS_REMARK, 0);
  _exit(0);
}
#endif

static inline void ts_look_for_deaths(void) {
#if TS_PROCESSES
  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i) {
    ts_slot* const slot = &ts->slot[i];
    if (slot->process != i || !slot->ready || slot->gone || ts_lock(F_GETLK, i)) continue;
    if (ts_now() < slot->exec_deadline || ts_lock(F_GETLK, i)) continue;
    slot->gone = 1;
    if (!slot->exiting) ts_log((ts_event){.kind = TS_KILLED, .slot = i});
    ts_end_threads(i, -1);
  }
#endif
}

/* ---- The script ---- */

/* Lets a moment pass, but not beyond `limit`. Says whether the script should go on waiting. */
static inline int ts_pass(long long limit) {
  const long long slice = TS_DIRECTED ? 200 * US : TS_CPU ? 20 * MS : MS;
  const long long left = limit - ts_now();
  if (ts->verdicts || left <= 0) return 0;
  ts_nap(left < slice ? left : slice);
  ts_look_for_deaths();
  return 1;
}

/* Whether this is a line for the script to do now. After a jump it starts again from the top. */
static inline int ts_reach(ts_line* c, int line) {
  if (c->only || ts->verdicts || ++c->step <= ts->steps_done) return 0;
  ts->line = c->line = line;
  return 1;
}

/* A thread that is only looking for its line goes through a loop once. */
static inline long long ts_rounds(const ts_line* c, long long count) {
  return c->only || ts->verdicts ? count > 0 : count;
}

/* Later lines are put off by as much as earlier ones were late, which keeps the gaps. */
static inline void ts_pass_until(long long time) {
  if (time + ts->shift < ts->mark) return;
  ts->on_schedule = ts_now() < time + ts->shift || (ts->on_schedule && ts->due == time);
  ts->due = time;
  ts->mark = time + ts->shift;
  while (ts_pass(ts->mark)) continue;
}

static inline void ts_wait_until(ts_line* c, int line, long long time) {
  if (!ts_reach(c, line)) return;
  ts_pass_until(time);
  ts->steps_done = c->step;
}

static inline void ts_wait(ts_line* c, int line, long long length) {
  if (!ts_reach(c, line)) return;
  while (ts_pass(ts->mark + length)) continue;
  ts->mark += length;
  ts->due += length;
  ts->steps_done = c->step;
}

static inline void ts_guard_pointers(ts_line* c, int flags) {
  c->flags = flags;
#if TS_PROCESSES
  if (flags & TS_BAD_POINTER) {
    struct sigaction action = {.sa_handler = ts_on_crash};
    sigaction(SIGSEGV, &action, &c->on_segv);
    sigaction(SIGBUS, &action, &c->on_bus);
  }
#endif
}

/* In the thread that is about to make a scripted call. */
static inline int ts_begin_call(ts_line* c, int line, int flags, ts_choice when) {
  ts_slot* const slot = &ts->slot[c->slot];
  c->line = line;
  c->scripted = 1;
  if (c->resumed) return 1;
  ts_check_all_claimed(line, c->slot);
  slot->flags = flags;
  slot->busy = line;
  slot->call_began = ts->mark = ts_now();
  ts_check(c, "start", TS_WHEN, ts->mark, when);
  if (ts->on_schedule) {
    const long long late = ts->mark - ts->due;
    ts_was_late(late - ts->shift);
    if (late > ts->shift) ts->shift = late < TS_TOLERANCE / 3 ? late : TS_TOLERANCE / 3;
  }
  if (flags & TS_BLOCKS) ts->has_blocked = 1, ts->on_schedule = 0;
  ts_guard_pointers(c, flags);
  TS_FENCE();
  slot->posted = 0;
  return !ts->verdicts;
}

/* Whether the calling thread is to make this line's call now. */
static inline int ts_call(ts_line* c, int line, int thread, int flags, ts_choice when) {
  long long earliest = LLONG_MAX;
  if (c->only == line) return ts_begin_call(c, line, flags, when);
  if (!ts_reach(c, line)) return 0;
  for (int i = 0; i < when.count; ++i)
    if (when.range[i][1] >= ts->mark - ts->shift && when.range[i][0] < earliest)
      earliest = when.range[i][0];
  if (earliest != LLONG_MAX) ts_pass_until(earliest);
#if TS_DIRECTED
  ts_slot* const slot = ts_thread(c, thread);
  if (ts->verdicts) return 0;
  if (slot->busy || slot->depth) ts->on_schedule = 0;
  slot->posted = line;
  sem_post(&slot->turn);
  for (int i = 0; i < 20 && slot->posted && !slot->busy; ++i) sched_yield();
  while (slot->posted && slot->alive && ts_pass(TS_DEADLINE)) continue;
  if (slot->posted)
    ts_fail(line, slot->alive ? "the call could never start" : "the call's thread has ended");
  for (int i = 0; i < 20 && slot->busy && !(flags & TS_BLOCKS); ++i) sched_yield();
  while (slot->busy && !(flags & TS_BLOCKS) && ts_pass(ts->mark + TS_TOLERANCE + SEC)) continue;
  /* Without priorities, only time lets a call block, or a signal reach another thread. */
  if (!ts->has_priority && (flags & TS_BLOCKS || ts->slots > 1)) ts_nap(200 * US);
  ts_look_for_deaths();
  return 0;
#else
  (void)thread;
  ts->steps_done = c->step;
  return ts_begin_call(c, line, flags, when);
#endif
}

/* The same for a call in a handler. */
static inline int ts_inner_call(ts_line* c, int line, int flags) {
  c->line = line;
  if (flags & TS_BLOCKS) TS_TAKE(ts->pauses), ts->has_blocked = 1, ts->on_schedule = 0;
  if (ts->over || ts->verdicts) return 0;
  ts_guard_pointers(c, flags);
  return 1;
}

static inline void ts_returned(ts_line* c, long long result, int error) {
  c->time = ts_now();
  c->result = error ? -1 : result;
  c->error = error;
#if TS_PROCESSES
  if (c->flags & TS_BAD_POINTER) {
    sigaction(SIGSEGV, &c->on_segv, NULL);
    sigaction(SIGBUS, &c->on_bus, NULL);
  }
#endif
}
/* For a call that sets errno, and for one that returns its error. */
static inline void ts_return(ts_line* c, long long result) {
  ts_returned(c, result, result == -1 ? errno : 0);
}
static inline void ts_return_error(ts_line* c, int error) { ts_returned(c, 0, error); }

/* The call is checked, and its thread is free. */
static inline void ts_done(ts_line* c, ts_choice when) {
  /* The scenario takes such a call, even an exec, to be instant. */
  if (c->scripted && !(ts->slot[c->slot].flags & TS_BLOCKS))
    ts_was_late(c->time - ts->slot[c->slot].call_began);
  ts_check(c, "return", TS_WHEN, c->time, when);
  TS_FENCE();
  if (c->scripted) ts->slot[c->slot].busy = 0;
}

/* Claims a thread's next event into c->event. Says whether its fields are to be checked. */
static inline int ts_expect(ts_line* c, int line, int thread, int kind, ts_choice signals,
                            ts_choice when) {
  long long limit = when.count ? 0 : TS_DEADLINE;
  ts_event* event = NULL;
  if (!ts_reach(c, line)) return 0;
  const int slot = thread == TS_ANY_THREAD ? thread : ts_named(c, thread)->number;
  for (int i = 0; i < when.count; ++i)
    if (when.range[i][1] > limit) limit = when.range[i][1];
  limit = limit < TS_DEADLINE ? limit + 8 * TS_TOLERANCE : TS_DEADLINE;
  for (int waiting = 1; waiting;) {
    if ((event = ts_unclaimed(slot, kind == TS_KILLED)) == NULL) {
      waiting = ts_pass(limit) || (!ts->verdicts && ts_unclaimed(slot, kind == TS_KILLED));
      continue;
    }
    event->claimed = 1;
    waiting =
        ts_is_tallied(event) && !(kind == TS_SIGNAL && ts_holds(TS_NUMBER, event->signo, signals));
  }
  ts->steps_done = c->step;
  if (event == NULL) {
    ts_decide(TS_FAIL, line, "no event by", TS_SPAN, ts_now());
    return 0;
  }
  c->event = *event;
  if (event->time > ts->mark) ts->mark = event->time, ts->on_schedule = 0;
  if (event->kind != kind) {
    ts_wrong_event(line, event);
  } else if (kind == TS_KILLED) { /* The signal is checked at the end, when it is known. */
    ts->slot[event->slot].expected_on = line;
    for (int signo = 1; signo < TS_SIGNALS; ++signo)
      ts->slot[event->slot].fatal[signo] = ts_holds(TS_NUMBER, signo, signals) != 0;
  } else {
    ts_check(c, "signal", TS_NUMBER, event->signo, signals);
  }
  ts_check(c, "at", TS_WHEN, event->time, when);
  return 1;
}

/* Goes through the script, and waits for the calls that are still to return. */
static inline void ts_direct(void) {
  ts_line c = {0};
  script(&c);
  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i) {
    const ts_slot* const slot = &ts->slot[i];
    while (slot->busy && !(slot->flags & TS_NEVER) && ts_pass(TS_DEADLINE)) continue;
    if (slot->busy && !(slot->flags & TS_NEVER)) ts_fail(slot->busy, "the call never returned");
  }
  ts_check_all_claimed(ts->line, TS_ANY_THREAD);
  ts->over = 1;
}

/* ---- Threads and processes ---- */

static inline void ts_settle_in(int index) {
  ts_slot* const slot = &ts->slot[index];
#if TS_THREADS
  slot->thread = pthread_self();
#endif
#if TS_PROCESSES
  slot->pid = getpid();
  if (slot->process == index) ts_lock(F_SETLK, index);
#endif
#ifdef __linux__
  slot->tid = syscall(SYS_gettid);
#endif
#if TS_JUMPS
  sigprocmask(SIG_BLOCK, NULL, &slot->mask);
#endif
  slot->depth = slot->computing = 0;
  TS_FENCE();
  slot->ready = 1;
}

#if TS_JUMPS
/* Notes the mask that siglongjmp(1) puts back, before a call that may deliver a signal. */
static inline void ts_foresee(ts_line* c, int how, const sigset_t* set) {
  sigset_t* const mask = &ts->slot[c->slot].mask;
  for (int signo = 1; signo < TS_SIGNALS; ++signo) {
    const int named = sigismember(set, signo) == 1;
    if (named && (how == SIG_BLOCK || how == SIG_SETMASK)) sigaddset(mask, signo);
    if (named ? how == SIG_UNBLOCK : how == SIG_SETMASK) sigdelset(mask, signo);
  }
}

static inline int ts_siglongjmp(ts_line* c, int restores_mask) {
  ts_slot* const slot = &ts->slot[c->slot < 0 ? 0 : c->slot];
  if (!c->in_handler) return errno = EINVAL, -1;
#if TS_THREADS
  if (c->slot < 0) pthread_exit(NULL); /* It has interrupted a SIGEV_THREAD function. */
#endif
  ts_abandon_call(slot);
  slot->depth = slot->computing = 0;
  sigprocmask(SIG_SETMASK, restores_mask ? &slot->mask : NULL, restores_mask ? NULL : &slot->mask);
  siglongjmp(slot->landing, 1);
}
#endif

#if TS_DIRECTED
/* A thread's life: it sleeps until the director posts a line, and then makes that line's call. */
static inline void ts_serve(const int index) {
#if TS_JUMPS
  sigsetjmp(ts->slot[index].landing, 0);
#endif
  ts_settle_in(index);
  for (;;) {
    ts_line c = {.slot = index};
    while ((c.only = ts->slot[index].posted) == 0) sem_wait(&ts->slot[index].turn);
#if TS_PROCESSES
    ts_look_at_children(ts_process);
#endif
    if (c.only != TS_QUIT) {
      script(&c);
    } else {
      ts->slot[index].posted = 0;
      if (!TS_PROCESSES) return;
    }
  }
}

static inline int ts_new_slot(int process) {
  const int index = TS_TAKE(ts->slots);
  if (index >= TS_SLOTS) return errno = EAGAIN, -1;
  ts->slot[index].process = process < 0 ? index : process;
  ts->slot[index].parent = process < 0 && index > 0 ? ts_process : -1;
  ts->slot[index].alive = 1;
  if (sem_init(&ts->slot[index].turn, TS_PROCESSES, 0) != 0)
    ts_decide(TS_UNSUPPORTED, 0, "the system has no semaphores to share", TS_REMARK, 0);
  return index;
}

static inline int ts_await(int index, int name) {
  while (!ts->slot[index].ready) sched_yield();
  ts_bind(name, (ts_name){.number = index});
  return 0;
}

#if TS_THREADS
static inline void* ts_thread_main(void* slot) {
  ts_serve((int)((ts_slot*)slot - ts->slot));
  return NULL;
}
static inline int ts_pthread_create(int name) {
  const int index = ts_new_slot(ts_process);
  pthread_t thread;
  const int error =
      index < 0 ? EAGAIN : pthread_create(&thread, NULL, ts_thread_main, &ts->slot[index]);
  if (error && index >= 0) ts->slot[index].alive = 0;
  return error ? error : ts_await(index, name);
}
static inline int ts_pthread_exit(ts_line* c) {
  int others = 0;
  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i)
    others += i != c->slot && ts->slot[i].alive && ts->slot[i].process == ts_process;
  if (!others) ts->slot[ts_process].exiting = 1;
  if (c->slot >= 0) ts->slot[c->slot].alive = 0, ts_abandon_call(&ts->slot[c->slot]);
  pthread_exit(NULL);
}
#endif
#endif

/* POSIX can signal only a living thread of the same process. */
static inline int ts_tgkill(ts_line* c, int name, int signo) {
  const ts_slot* const slot = ts_thread(c, name);
#if TS_THREADS
  if (slot->alive && slot->process == ts_process) return pthread_kill(slot->thread, signo);
#else
  if (slot->process == ts_process) return raise(signo) == 0 ? 0 : errno;
#endif
#ifdef __linux__
  return syscall(SYS_tgkill, ts_pid(c, name), slot->tid, signo) == 0 ? 0 : errno;
#else
  return ENOSYS;
#endif
}

#if TS_CPU && TS_OTHERS_CPU_CLOCKS
static inline clockid_t ts_cpuclock(ts_line* c, int name, int of_thread) {
  const ts_slot* const slot = ts_thread(c, name);
  clockid_t clock = TS_CLOCK;
  int error = ESRCH;
  if (!of_thread) error = clock_getcpuclockid(ts_pid(c, name), &clock);
#if TS_THREADS
  if (of_thread && slot->alive && slot->process == ts_process)
    error = pthread_getcpuclockid(slot->thread, &clock);
#endif
#ifdef __linux__ /* Linux has an id even for a clock that the C library would refuse. */
  if (error)
    return (clockid_t)(~(unsigned)(of_thread ? slot->tid : slot->pid) << 3 | (of_thread ? 6 : 2));
#endif
  (void)slot;
  if (error) ts_decide(TS_UNSUPPORTED, c->line, "this CPU clock has no id", TS_REMARK, 0);
  return clock;
}
#endif

#if TS_PROCESSES
static inline int ts_fork(int name) {
  const int index = ts_new_slot(-1);
  const pid_t child = index < 0 ? -1 : fork();
  if (child == 0) ts_serve(ts_process = index);
  if (child < 0 && index >= 0) ts->slot[index].alive = 0;
  return child < 0 ? -1 : ts_await(index, name);
}

/* The language's waitpid gives 0, not a process id. */
static inline void ts_return_wait(ts_line* c, pid_t pid, const int* status) {
  ts_return(c, pid < 0 ? -1 : 0);
  if (pid > 0) ts_reaped(pid, *status);
}

static inline int ts_exit(int status) {
  ts->slot[ts_process].exiting = 1;
  _exit(status);
}

/* The new program is this one, which goes back to the same line to check it. */
static inline int ts_exec(ts_line* c) {
  char numbers[3][16];
  char* words[] = {ts_program, "--after-exec", TS_NAME, numbers[0], numbers[1], numbers[2], NULL};
  if (c->resumed) return 0;
  sprintf(numbers[0], "%d", ts_process);
  sprintf(numbers[1], "%d", c->scripted ? c->slot : -1);
  sprintf(numbers[2], "%d", c->line);
  ts->slot[ts_process].exec_deadline = ts_now() + SEC;
  execvp(ts_program, words);
  ts_decide(TS_INCONCLUSIVE, c->line, "the program cannot execute itself: error", TS_ERROR, errno);
  return -1;
}

static inline int ts_map(void) {
  ts = mmap(NULL, sizeof *ts, PROT_READ | PROT_WRITE, MAP_SHARED, TS_SHARED_FILE, 0);
  return ts != MAP_FAILED;
}

static inline void ts_resume(char** argv) {
  ts_line c = {.slot = atoi(argv[4]), .only = atoi(argv[5]), .resumed = 1};
  if (!ts_map()) _exit(1);
  ts_process = atoi(argv[3]);
  if (c.slot != ts_process) ts_abandon_call(&ts->slot[ts_process]);
  ts->slot[ts_process].alive = 1;
  ts_settle_in(ts_process);
  ts->slot[ts_process].exec_deadline = 0;
  if (c.slot >= 0) ts->slot[c.slot].flags |= TS_MAY_END;
  if (c.slot >= 0 && c.slot != ts_process) ts->slot[c.slot].alive = 0;
  if (c.slot >= 0) script(&c);
  ts_end_threads(ts_process, ts_process);
  ts_serve(ts_process);
}

/* Linux has no infinite RLIMIT_SIGPENDING, so the hard limit at the start stands for that. */
static inline rlim_t ts_infinity(int resource) {
  return resource == RLIMIT_CPU ? RLIM_INFINITY : ts->most_pending;
}
static inline long long ts_limit(int resource, rlim_t limit) {
  return limit == ts_infinity(resource) ? -1 : (long long)limit;
}
static inline rlim_t ts_hard_limit(int resource) {
  struct rlimit limit = {0, 0};
  getrlimit(resource, &limit);
  return limit.rlim_max;
}
#endif

/* ---- The language's own calls ---- */

#if TS_COMPUTES
/* A tick between two system calls would count as user time, so near a tick it makes a long one. */
static inline void ts_work_in_kernel(void) {
#ifdef __linux__
  static char noise[128 * 4096];
  static long long page_takes = LLONG_MAX;
  const long long before = ts_now();
  const long long to_tick = ts->tick ? ts->tick - before % ts->tick : SEC;
  const int is_near = (to_tick - 200 * US) / page_takes < 32; /* The usual call might reach it. */
  const long long pages = is_near ? 1 + (to_tick + 200 * US) / page_takes : 16;
  const long done =
      syscall(SYS_getrandom, noise, (size_t)(pages < 128 ? pages : 128) * 4096, 0) / 4096;
  const long long took = done > 0 ? 1 + (ts_now() - before) / done : LLONG_MAX;
  if (took < page_takes) page_takes = took;
#endif
}

static inline int ts_compute(ts_line* c, long long amount, int in_kernel) {
  ts_slot spare = {0}, *const slot = c->slot < 0 ? &spare : &ts->slot[c->slot];
  const long long goal = ts_read(CLOCK_THREAD_CPUTIME_ID) - slot->handler_cpu + amount;
  slot->computing = 1;
  if (ts->has_priority) ts_set_priority(TS_COMPUTING);
  for (long long left = amount; left > 0 && !ts->verdicts && !ts->over;) {
    const long long began = ts_now(), used = ts_read(CLOCK_THREAD_CPUTIME_ID);
    const int pauses = ts->pauses;
    while (ts_now() < began + left && !ts->verdicts) {
      if (in_kernel) ts_work_in_kernel();
      for (volatile int spin = 0; !in_kernel && spin < 2000; ++spin) continue;
    }
    const long long cpu = ts_read(CLOCK_THREAD_CPUTIME_ID);
    /* With priorities, a director's own turns would be taken for other work. */
    if (pauses == ts->pauses && !(TS_DIRECTED && ts->has_priority))
      ts_was_late(ts_now() - began - (cpu - used));
    if (ts_now() > TS_DEADLINE) ts_fail(c->line, "the thread never had that much CPU time");
    left = goal - (cpu - slot->handler_cpu);
  }
  slot->computing = 0;
  if (ts->has_priority) ts_set_priority(TS_CALLING);
  return 0;
}
#endif

#if TS_SLOW_READS
/* Reads a timerfd of its own, which it moves out of the way of the scenario's descriptors. */
static inline int ts_slow_read(long long delay) {
  const struct itimerspec once = {.it_value = ts_after(delay > 0 ? delay : 1, 0, 0)};
  const int low = timerfd_create(CLOCK_MONOTONIC, 0), file = fcntl(low, F_DUPFD_CLOEXEC, 210);
  uint64_t expiries = 0;
  close(low);
  timerfd_settime(file, 0, &once, NULL);
  const int error = read(file, &expiries, sizeof expiries) < 0 ? errno : 0;
  close(file);
  return error;
}
#endif

#if TS_READS
/* A timerfd gives a count, and a signalfd a signal. */
static inline void ts_return_read(ts_line* c, long bytes, const struct signalfd_siginfo* got) {
  siginfo_t info;
  uint64_t count = 0;
  ts_return(c, bytes);
  memset(&info, 0, sizeof info);
  memcpy(&count, got, sizeof count);
  if (bytes == sizeof *got) {
    info.si_code = got->ssi_code;
    info.si_timerid = (int)got->ssi_tid;
    info.si_overrun = (int)got->ssi_overrun;
    info.si_value.sival_ptr = (void*)(uintptr_t)got->ssi_ptr;
  }
  c->event = ts_details(&info);
  if (bytes > 0) c->result = bytes == sizeof *got ? got->ssi_signo : (long long)count;
}
#endif

#if TS_CONDITIONS
static inline int ts_cond_timedwait(clockid_t clock, struct timespec until) {
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_condattr_t attributes;
  pthread_cond_t condition;
  pthread_condattr_init(&attributes);
  int error = pthread_condattr_setclock(&attributes, clock);
  pthread_cond_init(&condition, &attributes);
  pthread_mutex_lock(&mutex);
  while (error == 0) error = pthread_cond_timedwait(&condition, &mutex, &until);
  pthread_mutex_unlock(&mutex);
  pthread_cond_destroy(&condition);
  return error;
}
#endif

static inline int ts_count(int signo) {
  return signo > 0 && signo < TS_SIGNALS ? ts->slot[ts_process].deliveries[signo] : 0;
}
static inline long long ts_overruns(int signo) {
  return signo > 0 && signo < TS_SIGNALS ? ts->slot[ts_process].overruns[signo] : 0;
}

/* ---- One try ---- */

/* Ignoring a signal first discards it if it is pending. */
static inline void ts_reset_signals(void) {
  for (int signo = 1; signo < TS_SIGNALS; ++signo) {
    struct sigaction action = {.sa_handler = SIG_IGN};
    sigaction(signo, &action, NULL);
    action.sa_handler = SIG_DFL;
    sigaction(signo, &action, NULL);
  }
  sigprocmask(SIG_SETMASK, TS_SIGSET(0), NULL);
}

/* 0 if the system does not tell. */
static inline long long ts_tick(void) {
  struct timespec tick = {0, 0};
#ifdef CLOCK_MONOTONIC_COARSE
  if (TS_ON_TICK) clock_getres(CLOCK_MONOTONIC_COARSE, &tick);
#endif
  return ts_ns(tick);
}

static inline void ts_start_clock(void) {
  ts->tick = ts_tick();
  ts->zero = ts_read(TS_CLOCK);
  if (ts->tick) {
    ts->zero += 2 * ts->tick - ts->zero % ts->tick;
    for (int i = 0; i < 1000 && ts_now() < 0; ++i) ts_nap(-ts_now() > 0 ? -ts_now() : 0);
  }
  for (int i = 0; i < TS_COUNT(ts_clocks); ++i) {
    const long long now = ts_now(); /* Read first, so that `start` is never too early. */
    ts->origin[i] = i == 0 ? ts->zero : ts_read(ts_clocks[i]) - now;
  }
  for (int i = 0; i < TS_COUNT(ts_stepping_clocks); ++i)
    ts->origin[8 + i] = ts_read(ts_stepping_clocks[i]);
  ts->on_schedule = 1;
}

#if TS_PROCESSES
static volatile pid_t ts_group;
TS_HANDLER static inline void ts_on_interrupt(int signo) {
  if (ts_group > 0) kill(-ts_group, SIGKILL);
  _exit(128 + signo);
}

static inline void ts_become_first_process(void) {
  struct rlimit limit = {0, 0};
  setpgid(0, 0);
  ts_reset_signals();
  for (int file = 3; file < 64; ++file) close(file);
  setrlimit(RLIMIT_CORE, &limit);
  if (ts->has_priority) ts_set_priority(TS_CALLING);
#ifdef __linux__
  ts->most_pending = limit.rlim_cur = limit.rlim_max = ts_hard_limit(RLIMIT_SIGPENDING);
  setrlimit(RLIMIT_SIGPENDING, &limit);
  limit.rlim_cur = limit.rlim_max = TS_CALLING;
  if (TS_UNPRIVILEGED) setrlimit(RLIMIT_RTPRIO, &limit);
#ifdef TS_FIRST_SLACK
  prctl(PR_SET_TIMERSLACK, (unsigned long)TS_FIRST_SLACK, 0UL, 0UL, 0UL);
#endif
#endif
  if (TS_UNPRIVILEGED && geteuid() == 0 && (setgid(65534) != 0 || setuid(65534) != 0))
    ts_decide(TS_INCONCLUSIVE, 0, "it is for a normal user, and root cannot be given up", TS_REMARK,
              0);
  ts_serve(0);
}

static inline void ts_try(void) {
  int status = 0;
  ts_new_slot(-1);
#ifdef __linux__
  prctl(PR_SET_CHILD_SUBREAPER, 1UL, 0UL, 0UL, 0UL);
#endif
  const pid_t first = fork();
  if (first == 0) ts_become_first_process();
  if (first < 0) {
    ts_decide(errno == ENOSYS ? TS_UNSUPPORTED : TS_INCONCLUSIVE, 0, "fork gave error", TS_ERROR,
              errno);
    return;
  }
  setpgid(first, first);
  ts_group = first; /* It is reaped only at the end, so the id stays ours. */
  signal(SIGINT, ts_on_interrupt);
  signal(SIGTERM, ts_on_interrupt);
  signal(SIGHUP, ts_on_interrupt);
  for (int i = 0; i < 5000 && !ts->slot[0].ready; ++i) ts_nap(MS);
  ts->lateness = 0;
  ts_start_clock();
  ts_direct();

  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i) {
    ts_slot* const slot = &ts->slot[i];
    if (!slot->alive || slot->busy) continue;
    slot->posted = TS_QUIT;
    sem_post(&slot->turn);
    for (int naps = 0; naps < 50 && slot->posted; ++naps) ts_nap(200 * US);
  }
  kill(-first, SIGKILL);
  kill(first, SIGKILL);
  ts_group = 0;
  for (pid_t pid; (pid = waitpid(-first, &status, 0)) > 0;) ts_reaped(pid, status);
  ts->over = 0;
  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i) {
    const ts_slot* const slot = &ts->slot[i];
    if (slot->expected_on && !slot->died_of)
      ts_decide(TS_INCONCLUSIVE, slot->expected_on,
                "a child was reaped automatically, so how it died cannot be seen", TS_REMARK, 0);
    else if (slot->expected_on && !slot->fatal[slot->died_of % TS_SIGNALS])
      ts_decide(TS_FAIL, slot->expected_on, "killed by signal", TS_NUMBER, slot->died_of);
  }
}

#else
static int ts_argc;
static char** ts_argv;

/* No scenario of this kind expects a death, so a stray signal is reported instead of being fatal.
 */
static inline void ts_catch_strays(void) {
  static const int fatal[] = {
    SIGALRM,
    SIGUSR1,
    SIGUSR2,
#if defined SIGVTALRM && defined SIGPROF
    SIGVTALRM,
    SIGPROF
#endif
  };
  struct sigaction action = {.sa_sigaction = ts_catch, .sa_flags = SA_SIGINFO};
  ts_reset_signals();
  for (int i = 0; i < TS_COUNT(fatal); ++i) sigaction(fatal[i], &action, NULL);
}

static inline void ts_undo(void) {
  sigset_t all;
  ts->over = 1;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, NULL);
  for (int i = 0; i < ts->made && i < TS_OBJECTS; ++i) {
#if TS_TIMERS
    if (ts->to_undo[i].bound == 1) timer_delete(ts->to_undo[i].timer);
#endif
    if (ts->to_undo[i].bound == 2) close(ts->to_undo[i].number);
  }
#if TS_ALARMS
  alarm(0);
#endif
#if TS_ITIMERS
  const struct itimerval off = {{0, 0}, {0, 0}};
  setitimer(ITIMER_REAL, &off, NULL);
#if TS_CPU
  setitimer(ITIMER_VIRTUAL, &off, NULL);
  setitimer(ITIMER_PROF, &off, NULL);
#endif
#endif
  ts_reset_signals();
}

#if TS_DIRECTED
static inline int ts_conclude(int argc, char** argv, int tries);
static volatile int ts_all_ended;

static inline void* ts_director_main(void* unused) {
  if (ts->has_priority) ts_set_priority(TS_DIRECTING);
  for (int i = 0; i < 5000 && !ts->slot[0].ready; ++i) ts_nap(MS);
  ts->lateness = 0;
  ts_start_clock();
  ts_direct();
  for (int i = 0; i < ts->slots && i < TS_SLOTS; ++i) {
    ts->slot[i].posted = TS_QUIT;
    sem_post(&ts->slot[i].turn);
  }
  /* A thread that is stuck in a call cannot be ended without ending the program. */
  while (!ts_all_ended && ts_now() < TS_DEADLINE + SEC) ts_nap(MS);
  if (!ts_all_ended) _exit(ts_conclude(ts_argc, ts_argv, 1));
  return unused;
}

static inline void ts_try(void) {
  pthread_t director;
  sigset_t all;
  ts_catch_strays();
  ts_new_slot(-1);
  ts_all_ended = 0;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, NULL);
  const int error = pthread_create(&director, NULL, ts_director_main, NULL);
  pthread_sigmask(SIG_SETMASK, TS_SIGSET(0), NULL);
  if (error) {
    ts_decide(TS_UNSUPPORTED, 0, "pthread_create gave error", TS_ERROR, error);
    return;
  }
  ts_serve(0);
  for (int i = 1; i < ts->slots && i < TS_SLOTS; ++i)
    if (ts->slot[i].ready) pthread_join(ts->slot[i].thread, NULL);
  ts_undo();
  ts_all_ended = 1;
  pthread_join(director, NULL);
}

#else
static sigjmp_buf ts_escape;
TS_HANDLER static inline void ts_on_watchdog(int signo) {
  (void)signo;
#if TS_THREADS
  if (ts_self() != 0) {
    pthread_kill(ts->slot[0].thread, signo);
    return;
  }
#endif
  ts_fail(ts->line, "the call never returned");
  siglongjmp(ts_escape, 1);
}

/* TS_WATCHDOG is a signal that the scenario never names, from a timer that it cannot see. */
static inline void ts_try(void) {
  struct sigaction action = {.sa_handler = ts_on_watchdog};
  const long long seconds = TS_DEADLINE / SEC + 2;
  ts_catch_strays();
  sigaction(TS_WATCHDOG, &action, NULL);
#if TS_WATCHDOG_IS_ALARM
  alarm((unsigned)seconds);
#else
  struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = TS_WATCHDOG};
  static timer_t watchdog;
  const volatile int has_watchdog = timer_create(TS_CLOCK, &event, &watchdog) == 0;
  if (has_watchdog)
    timer_settime(watchdog, 0, &(struct itimerspec){.it_value = {.tv_sec = seconds}}, NULL);
#endif
  ts->slots = ts->slot[0].alive = 1;
  ts_settle_in(0);
  if (sigsetjmp(ts_escape, 1) == 0) {
    ts_start_clock();
#if TS_JUMPS
    sigsetjmp(ts->slot[0].landing, 0);
#endif
    ts_direct();
  }
#if TS_WATCHDOG_IS_ALARM
  alarm(0);
#else
  if (has_watchdog) timer_delete(watchdog);
#endif
  ts_undo();
}
#endif
#endif

/* ---- The verdict ---- */

static inline void ts_append(char* text, size_t room, const char* more) {
  const size_t used = strlen(text);
  ts_copy(text + used, room - used, more);
}

static inline void ts_append_value(char* text, size_t room, int kind, long long value) {
  static const struct {
    int number;
    const char* name;
  } errors[] = {{EINVAL, "EINVAL"},       {EINTR, "EINTR"},    {EAGAIN, "EAGAIN"},
                {EPERM, "EPERM"},         {EFAULT, "EFAULT"},  {EBADF, "EBADF"},
                {ETIMEDOUT, "ETIMEDOUT"}, {ENOSYS, "ENOSYS"},  {ESRCH, "ESRCH"},
                {ECHILD, "ECHILD"},       {ENOTSUP, "ENOTSUP"}};
  const unsigned long long size =
      value < 0 ? -(unsigned long long)value : (unsigned long long)value;
  char word[48] = "";
  if (kind == TS_NUMBER || kind == TS_ERROR) sprintf(word, "%lld", value);
  for (int i = 0; kind == TS_ERROR && i < TS_COUNT(errors); ++i)
    if (errors[i].number == value) ts_copy(word, sizeof word, errors[i].name);
  if (kind >= TS_SPAN && kind <= TS_READING) {
    int end = sprintf(word, "%s%llu.%06llu", value < 0 ? "-" : "", size / MS, size % MS);
    while (word[end - 1] == '0') --end;
    strcpy(word + end - (word[end - 1] == '.'), "ms");
  }
  ts_append(text, room, kind == TS_SET ? "[" : word);
  for (int signo = 1; kind == TS_SET && signo <= 64; ++signo) {
    sprintf(word, "%s%d", text[strlen(text) - 1] == '[' ? "" : " ", signo);
    if ((unsigned long long)value >> (signo - 1) & 1) ts_append(text, room, word);
  }
  if (kind == TS_SET) ts_append(text, room, "]");
}

static inline void ts_append_note(char* text, size_t room, const ts_note* note) {
  char place[32];
  sprintf(place, "line %d: ", note->line);
  if (note->line) ts_append(text, room, place);
  ts_append(text, room, note->what);
  if (note->kind != TS_REMARK) ts_append(text, room, " ");
  ts_append_value(text, room, note->kind, note->value);
}

static inline int ts_conclude(int argc, char** argv, int tries) {
  static const char* const verdicts[] = {"pass", "fail", "unsupported", "inconclusive"};
  char seen[400] = "";
  for (int i = 0; ts->verdict == TS_PASS && i < ts->notes && i < TS_COUNT(ts->note); ++i) {
    if (i > 0) ts_append(seen, sizeof seen, "; ");
    if (strlen(seen) > 300) {
      ts_append(seen, sizeof seen, "...");
      break;
    }
    ts_append_note(seen, sizeof seen, &ts->note[i]);
  }
  if (ts->verdict != TS_PASS) ts_append_note(seen, sizeof seen, &ts->failure);
  if (ts->verdict == TS_FAIL && ts->low <= ts->high) {
    ts_append(seen, sizeof seen, ", expected ");
    ts_append_value(seen, sizeof seen, ts->failure.kind, ts->low);
    if (ts->high != ts->low) ts_append(seen, sizeof seen, "..");
    if (ts->high != ts->low) ts_append_value(seen, sizeof seen, ts->failure.kind, ts->high);
  } else if (ts->verdict == TS_FAIL && ts->expected[0]) {
    ts_append(seen, sizeof seen, ", expected ");
  }
  if (ts->verdict == TS_FAIL) ts_append(seen, sizeof seen, ts->expected);
  return ts_report(argc, argv, verdicts[ts->verdict], ts->failure.line, tries, ts->took, seen);
}

/* Why the scenario is not for this machine, or NULL. */
static inline const char* ts_objection(void) {
#if defined TS_SYSTEMS && !defined TS_ANY_SYSTEM
  struct utsname system;
  char word[sizeof system.sysname + 8];
  int major = 0, minor = 0;
  uname(&system);
  sscanf(system.release, "%d.%d", &major, &minor);
  const int version = major * 1000 + minor;
  sprintf(word, " %s%s ", system.sysname,
          strcmp(system.sysname, "Linux") != 0 || version >= 6013 ? ""
          : version >= 6004                                       ? "-6.12"
                                                                  : "-6.1");
  for (char* letter = word; *letter; ++letter)
    if (*letter >= 'A' && *letter <= 'Z') *letter = (char)(*letter - 'A' + 'a');
  if (!strstr(" " TS_SYSTEMS " ", word) &&
      (strncmp(word, " linux", 6) == 0 || !strchr(TS_SYSTEMS, '*')))
    return "it is for another system (build with -DTS_ANY_SYSTEM to run it)";
#endif
#if defined TS_TICK && !defined TS_ANY_SYSTEM
  if (ts_tick() != TS_TICK) return "it is written for a tick of another length";
#endif
#ifdef TS_LOW_RESOLUTION
  struct timespec resolution = {0, 0};
  clock_getres(TS_CLOCK, &resolution);
  if (ts_ns(resolution) <= US) return "this kernel has highres on";
#endif
#ifdef TS_ROOT
  if (geteuid() != 0) return "it needs root";
#endif
#if defined TS_ROOT && defined TS_SETS_CLOCK
  struct timespec now; /* Each system decides who may set a clock: in a container, root may not. */
  if (clock_gettime(CLOCK_REALTIME, &now) == 0 && clock_settime(CLOCK_REALTIME, &now) != 0 &&
      errno == EPERM)
    return "it is not allowed to set the clock";
#endif
#if TS_CPUS > 1 && defined _SC_NPROCESSORS_ONLN
  if (sysconf(_SC_NPROCESSORS_ONLN) < TS_CPUS) return "it needs more CPUs";
#endif
  return TS_LENGTH > TS_LONGEST_S * SEC ? "it would take longer than TS_LONGEST_S" : NULL;
}

/* A failure counts if the machine kept up. Nothing is measured while the only thread is in a call,
 * so after such a call a failure must come twice. An early event counts at once. */
static inline int ts_try_until_sure(void) {
  const long long allowed = TS_MARGIN < TS_TOLERANCE / 2 ? TS_MARGIN : TS_TOLERANCE / 2;
#if TS_ADJUSTS_CLOCK
  struct timex usual = {0};
  adjtimex(&usual);
  usual.modes = ADJ_TAI | ADJ_FREQUENCY;
  usual.constant = usual.tai;
#endif
  for (int tries = 1, failures = 0;; ++tries) {
    memset(ts, 0, sizeof *ts);
    ts->low = 1; /* An empty range: none was expected. */
    ts->name[0].bound = 1;
    ts->has_priority = ts_set_priority(TS_PROCESSES ? TS_DIRECTING : TS_CALLING);
    ts_try();
#if TS_ADJUSTS_CLOCK
    adjtimex(&usual);
#endif
#ifdef TS_SETS_CLOCK
    const struct timespec right = ts_after(ts_start(CLOCK_REALTIME) + ts_now(), 0, 0);
    if (ts->zero) clock_settime(CLOCK_REALTIME, &right);
#endif
    if (ts->verdict != TS_FAIL || ts->early) return tries;
    for (int i = 0; i < 10; ++i) ts_nap(MS);
    if (ts->lateness <= allowed && (++failures == 2 || !ts->has_blocked || tries == TS_TRIES))
      return tries;
    if (tries < TS_TRIES) continue;
    ts->verdict = TS_INCONCLUSIVE;
    ts_fill(&ts->failure, ts->failure.line,
            "the machine is too slow for this tolerance: it fell behind by", TS_SPAN, ts->lateness);
    return tries;
  }
}

int TS_ENTRY(int argc, char** argv) {
  ts_program = argc > 0 ? argv[0] : "";
#if TS_PROCESSES
  if (ts_is_resumed(argc, argv) && strcmp(argv[2], TS_NAME) == 0) ts_resume(argv);
#endif
  if (ts_is_resumed(argc, argv)) return 0;
  const char* const objection = ts_objection();
  if (objection) return ts_skip(argc, argv, "not-run", objection);
#if TS_CPU && defined _SC_CPUTIME && defined _POSIX_CPUTIME && _POSIX_CPUTIME == 0
  if (sysconf(_SC_CPUTIME) < 0)
    return ts_skip(argc, argv, "unsupported", "the system has no CPU clocks");
#endif
  fflush(stdout);
#if TS_PROCESSES
  FILE* const file = tmpfile();
  const int is_shared = file && dup2(fileno(file), TS_SHARED_FILE) >= 0 &&
                        ftruncate(TS_SHARED_FILE, sizeof *ts) == 0 && ts_map();
  if (file) fclose(file);
  if (!is_shared) return ts_skip(argc, argv, "inconclusive", "no temporary file can be mapped");
  ts_reset_signals();
#else
  /* Never freed: a SIGEV_THREAD function may still be running at the end. */
  if ((ts = malloc(sizeof *ts)) == NULL) return ts_skip(argc, argv, "inconclusive", "no memory");
  ts_argc = argc;
  ts_argv = argv;
#endif
#ifdef __linux__
  cpu_set_t usual, one;
  const struct rlimit longest_turn = {6000000, 6000000}; /* So that a spin cannot starve a CPU. */
  const int is_pinned = sched_getaffinity(0, sizeof usual, &usual) == 0 && sched_getcpu() >= 0 &&
                        ts_set_priority(TS_DIRECTING);
  memset(&one, 0, sizeof one);
  if (is_pinned) {
    CPU_SET(sched_getcpu(), &one);
    sched_setaffinity(0, sizeof one, &one);
    setrlimit(RLIMIT_RTTIME, &longest_turn);
  }
#endif
  const int tries = ts_try_until_sure();
#ifdef __linux__
  if (is_pinned) ts_set_priority(0), sched_setaffinity(0, sizeof usual, &usual);
#endif
  const int failed = ts_conclude(argc, argv, tries);
#if TS_PROCESSES
  munmap(ts, sizeof *ts);
  close(TS_SHARED_FILE);
#endif
  (void)ts_null;
  (void)ts_badptr;
  return failed;
}

#endif /* TS_SUPPORTED */
