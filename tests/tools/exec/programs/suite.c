#include "tests/tools/exec/programs/suite.h"

#include "tests/tools/exec/programs/privileges.h"

static struct {
  const char* file;
  const char* name;
  void (*body)(void);
} cases[200];
static int case_count;
static int failures;

void add_case(const char* file, const char* name, void (*body)(void)) {
  cases[case_count].file = strrchr(file, '/') + 1;
  cases[case_count].name = name;
  cases[case_count++].body = body;
}

void check(int holds, const char* claim) {
  printf("  %s %s\n", holds ? "ok" : "FAILED", claim);
  failures += !holds;
}

long read_clock(clockid_t clock) {
  struct timespec time;
  return clock_gettime(clock, &time) == 0 ? time.tv_sec * SECOND + time.tv_nsec : -1;
}

long now(void) { return read_clock(CLOCK_MONOTONIC); }

struct timespec span(long time) { return (struct timespec){time / SECOND, time % SECOND}; }

void nap(long time) {
  struct timespec left = span(time);
  while (nanosleep(&left, &left) != 0) continue;
}

void set_itimer(int which, long value, long interval) {
  const struct itimerval setting = {{interval / SECOND, interval % SECOND / 1000},
                                    {value / SECOND, value % SECOND / 1000}};
  if (setitimer(which, &setting, NULL) != 0) abort();
}

timer_t make_timer(clockid_t clock, int signal) {
  struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = signal};
  event.sigev_value.sival_int = 42;
  timer_t timer;
  if (timer_create(clock, &event, &timer) != 0) abort();
  return timer;
}

void set_timer(timer_t timer, int flags, long value, long interval) {
  const struct itimerspec setting = {span(interval), span(value)};
  if (timer_settime(timer, flags, &setting, NULL) != 0) abort();
}

volatile sig_atomic_t caught[NSIG];
siginfo_t last_info;

static void count(int signal, siginfo_t* info, void* context) {
  (void)context;
  last_info = *info;
  ++caught[signal];
}

void handle(int signal, void (*handler)(int, siginfo_t*, void*), int flags) {
  const struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags};
  sigaction(signal, &action, NULL);
}

void catch_signal(int signal, int flags) { handle(signal, count, flags); }

sigset_t set_of(int signal) {
  sigset_t set;
  sigemptyset(&set);
  if (signal != 0) sigaddset(&set, signal);
  return set;
}

static sigset_t change_mask(int how, int signal) {
  const sigset_t set = set_of(signal);
  sigset_t old;
  pthread_sigmask(how, &set, &old);
  return old;
}

void block(int signal) { change_mask(SIG_BLOCK, signal); }
void unblock(int signal) { change_mask(SIG_UNBLOCK, signal); }

int is_blocked(int signal) {
  const sigset_t mask = change_mask(SIG_BLOCK, 0);
  return sigismember(&mask, signal);
}

int is_pending(int signal) {
  sigset_t pending;
  sigpending(&pending);
  return sigismember(&pending, signal);
}

void await_caught(int signal, int times) {
  const sigset_t none = set_of(0);
  while (caught[signal] < times) sigsuspend(&none);
}

int status_of(pid_t child) {
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return status;
}

pthread_t start_thread(void* (*body)(void*), void* argument) {
  pthread_t thread;
  if (pthread_create(&thread, NULL, body, argument) != 0) abort();
  return thread;
}

void give_up_privileges(void) {
  if (!became_unable_to_set_clock()) _exit(99);
}

// A second argument picks one case, which runs in this very process.
int main(int argc, char** argv) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  int ran = 0;
  int failed = 0;
  for (int i = 0; argc > 1 && i < case_count; ++i) {
    const size_t length = strlen(argv[1]);
    if (strncmp(cases[i].file, argv[1], length) != 0 || cases[i].file[length] != '.') continue;
    if (argc > 2 && strcmp(cases[i].name, argv[2]) != 0) continue;
    if (argc == 2) printf("%s\n", cases[i].name);
    const pid_t child = argc > 2 ? 0 : fork();
    if (child == 0) {
      cases[i].body();
      exit(failures > 0);
    }
    const int status = status_of(child);
    if (status != 0) printf("  FAILED with wait status %#x\n", status);
    failed += status != 0;
    ++ran;
  }
  return ran == 0 || failed > 0;
}
