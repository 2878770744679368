// What goes through fork and exec.
#include <stdio.h>

#include "faults.h"

static const struct itimerval kOff = {{0, 0}, {0, 0}};

pid_t fork(void) {
  struct itimerval real;
  struct itimerval profiling;
  sigset_t pending;
  int signo = 0;
  long long left = 0;
  REAL(getitimer)(ITIMER_REAL, &real);
  REAL(getitimer)(ITIMER_PROF, &profiling);
  sigpending(&pending);
  const bool has_timer = find_armed_timer(&signo, &left);
  const long long used = now_on(CLOCK_PROCESS_CPUTIME_ID);
  const pid_t child = REAL(fork)();
  if (child > 0 && bug("fork.alarm: the parent loses it")) REAL(alarm)(0);
  if (child != 0) return child;
  thread_clock_offset = 0;
  if (bug("fork.alarm: the child has it")) REAL(setitimer)(ITIMER_REAL, &real, NULL);
  if (bug("fork.itimers: the child has ITIMER_PROF"))
    REAL(setitimer)(ITIMER_PROF, &profiling, NULL);
  if (bug("fork.pending: the child has them") && sigismember(&pending, SIGUSR1)) raise(SIGUSR1);
  if (bug("fork.cpu-clocks: they are copied")) process_clock_offset = used;
  if (bug("create.fork: the child has the timer") && has_timer) start_timer(signo, left);
  return 0;
}

int execvp(const char* program, char* const words[]) {
  int signo = 0;
  long long left = 0;
  if (bug("exec.alarm: it is cancelled")) REAL(alarm)(0);
  if (bug("exec.itimers: ITIMER_VIRTUAL is stopped")) REAL(setitimer)(ITIMER_VIRTUAL, &kOff, NULL);
  if (bug("exec.pending: they are dropped")) signal(SIGALRM, SIG_IGN), signal(SIGALRM, SIG_DFL);
  if (bug("create.exec: the timer runs on") && find_armed_timer(&signo, &left)) {
    char timer[48];
    snprintf(timer, sizeof timer, "%d %lld", signo, left);
    setenv("TIMER_FROM_EXEC", timer, 1);
  }
  return REAL(execvp)(program, words);
}

__attribute__((constructor)) static void after_exec(void) {
  const char* const timer = getenv("TIMER_FROM_EXEC");
  int signo = 0;
  long long left = 0;
  if (timer != NULL && sscanf(timer, "%d %lld", &signo, &left) == 2) start_timer(signo, left);
  if (bug("exec.process-cpu: it starts again")) {
    process_clock_offset = -now_on(CLOCK_PROCESS_CPUTIME_ID);
  }
  if (!bug("exec.thread-cpu: it goes on")) thread_clock_offset = -now_on(CLOCK_THREAD_CPUTIME_ID);
}
