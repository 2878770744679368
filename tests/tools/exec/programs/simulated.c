// Cases that are only for the model: they would take hours on a real kernel, or need its clock.
#include <poll.h>
#include <semaphore.h>
#include <setjmp.h>
#include <sys/socket.h>
#include <sys/timex.h>

#include "tests/tools/exec/programs/suite.h"

CASE(hour_of_alarms) {
  catch_signal(SIGALRM, 0);
  const long start = now();
  while (caught[SIGALRM] < 3600) {
    alarm(1);
    pause();
  }
  SHOW(now() - start);
}

CASE(long_spins) {
  catch_signal(SIGALRM, 0);
  set_itimer(ITIMER_REAL, HOUR, HOUR);
  while (caught[SIGALRM] < 24) continue;
  SHOW(read_clock(CLOCK_PROCESS_CPUTIME_ID));
  const time_t end = time(NULL) + 60;
  while (time(NULL) < end) continue;
  SHOW(now());
}

CASE(chatter_lets_time_pass) {
  int there[2];
  char byte = 0;
  CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, there) == 0);
  if (fork() == 0) {
    close(there[0]);
    while (read(there[1], &byte, 1) == 1 && write(there[1], &byte, 1) == 1) continue;
    _exit(0);
  }
  nap(HOUR);
  catch_signal(SIGALRM, SA_RESTART);
  set_itimer(ITIMER_REAL, MS, 0);
  long rounds = 0;
  while (!caught[SIGALRM] && write(there[0], &byte, 1) + read(there[0], &byte, 1) == 2) ++rounds;
  SHOW(rounds);
}

static sigjmp_buf escape;
static void jump_out(int signal) { siglongjmp(escape, signal); }

// More of them than may nest, on an alternate stack that lies above the ordinary one.
CASE(jumps_out_of_thousands_of_handlers) {
  char stack[1 << 16];
  sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
  const struct sigaction action = {.sa_handler = jump_out, .sa_flags = SA_ONSTACK | SA_NODEFER};
  sigaction(SIGALRM, &action, NULL);
  set_itimer(ITIMER_REAL, SECOND, SECOND);
  static int jumps;
  sigsetjmp(escape, 0);
  if (++jumps <= 4200) pause();
  SHOW(jumps);
}

CASE(deletes_a_timer_with_its_signal_pending) {
  catch_signal(SIGUSR1, 0);
  block(SIGUSR1);
  timer_t timer = make_timer(CLOCK_MONOTONIC, SIGUSR1);
  set_timer(timer, 0, SECOND, 0);
  sleep(2);
  timer_delete(timer);
  unblock(SIGUSR1);
  SHOW(caught[SIGUSR1]);
}

CASE(sets_the_clock) {
  give_up_privileges();
  const long day = read_clock(CLOCK_REALTIME);
  const long start = now();
  const pid_t child = fork();
  if (child == 0) {
    sem_t never;
    sem_init(&never, 0, 0);
    const struct timespec deadline = span(day + HOUR);
    _exit(sem_timedwait(&never, &deadline) == -1 ? errno : 0);
  }
  catch_signal(SIGALRM, 0);
  block(SIGALRM);
  set_timer(make_timer(CLOCK_REALTIME, SIGALRM), TIMER_ABSTIME, day + 2 * HOUR, 0);
  sleep(1);
  const struct timespec later = span(day + HOUR - SECOND);
  SHOW(clock_settime(CLOCK_REALTIME, &later));
  SHOW(WEXITSTATUS(status_of(child)));
  SHOW(syscall(SYS_settimeofday, &(struct timeval){(day + 3 * HOUR) / SECOND, 0}, NULL));
  await_caught(SIGALRM, 1);
  SHOW((now() - start) / SECOND);
}

CASE(makes_unsupported_calls) {
  give_up_privileges();
  FAILS(syscall(SYS_adjtimex, &(struct timex){}), EPERM);
  FAILS(syscall(SYS_adjtimex, &(struct timex){}), EPERM);
  FAILS(syscall(SYS_clock_adjtime, CLOCK_REALTIME, &(struct timex){}), EPERM);
  FAILS(syscall(__X32_SYSCALL_BIT | SYS_clock_settime, CLOCK_REALTIME, NULL), ENOSYS);
  const struct timeval limit = {1, 0};
  const int file = socket(AF_UNIX, SOCK_STREAM, 0);
  FAILS(setsockopt(file, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit), ENOPROTOOPT);
}

// Signal 0 does no harm if it gets out.
CASE(looks_for_other_processes) {
  FAILS(kill(getppid(), 0), EPERM);
  FAILS(syscall(SYS_tgkill, getppid(), getppid(), 0), EPERM);
  FAILS(sigqueue(getppid(), 0, (union sigval){}), EPERM);
  FAILS(kill(-1, 0), ESRCH);
}

CASE(waits_for_input) {
  struct pollfd input = {STDIN_FILENO, POLLIN, 0};
  SHOW(poll(&input, 1, 200));
  alarm(100);
  SHOW(getchar());
  while (poll(&input, 1, 0) == 0) sleep(1);
  SHOW(getchar());
}

static void* wait_on(void* semaphore) {
  sem_wait(semaphore);
  return NULL;
}

CASE(deadlocks) {
  sem_t never;
  sem_init(&never, 0, 0);
  int ends[2];
  if (pipe(ends) != 0 || fork() == 0) _exit((int)read(ends[0], ends, 1));
  if (fork() == 0) raise(SIGSTOP);
  block(SIGALRM);
  start_thread(wait_on, &never);
  alarm(5);
  pause();
}

// Both processes print their ids, and the first ends if SIGTERM lets it.
CASE(runs_until_told) {
  catch_signal(SIGTERM, 0);
  const pid_t child = fork();
  while (child == 0) pause();
  printf("%d %d\n", getpid(), child);
  while (!caught[SIGTERM]) continue;
  exit(9);
}
