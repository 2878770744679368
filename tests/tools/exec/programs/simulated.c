// Cases that are only for the model: they would take hours on a real kernel, or need its clock.
#include <fcntl.h>
#include <linux/rtc.h>
#include <poll.h>
#include <semaphore.h>
#include <setjmp.h>
#include <sys/auxv.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/timex.h>
#include <x86intrin.h>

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

CASE(reading_a_clock_hardly_moves_it) {
  const long start = now();
  long last = start;
  long steps_forward = 0;
  for (int i = 0; i < 1000000; ++i) {
    const long time = now();
    steps_forward += time > last;
    last = time;
  }
  SHOW(steps_forward);
  SHOW((last - start) / MS);
  while (now() - start < HOUR && time(NULL) > 0) continue;
  SHOW((now() - start) / SECOND);
}

// As a profiler does, it reads the clock on entering and on leaving.
static long time_fibonacci(int n) {
  const long start = now();
  for (int less = 1; n > 1 && less <= 2; ++less) time_fibonacci(n - less);
  return now() - start;
}

CASE(profiles_itself) { SHOW(time_fibonacci(30) / MS); }

CASE(runs_into_its_cpu_limits) {
  catch_signal(SIGCHLD, SA_RESTART);
  const pid_t child = fork();
  if (child == 0) {
    catch_signal(SIGXCPU, 0);
    setrlimit(RLIMIT_CPU, &(struct rlimit){3600, 3610});
    while (!caught[SIGXCPU]) continue;
    SHOW(clock() / CLOCKS_PER_SEC);
    for (;;) continue;
  }
  SHOW(status_of(child));
  SHOW((last_info.si_utime + last_info.si_stime) / 100);
}

CASE(has_timer_slack) {
  prctl(PR_SET_TIMERSLACK, SECOND);
  SHOW(prctl(PR_GET_TIMERSLACK));
}

CASE(a_stop_does_not_count_in_select) {
  const long start = now();
  const pid_t child = fork();
  if (child == 0) _exit(select(0, NULL, NULL, NULL, &(struct timeval){300, 0}));
  for (int i = 0; i < 2; ++i) {
    sleep(100);
    kill(child, i == 0 ? SIGSTOP : SIGCONT);
  }
  SHOW(status_of(child));
  SHOW((now() - start) / SECOND);
}

// As in Linux 6.18. It is not held to the real kernel, since Linux 7.3 gives EINVAL.
CASE(select_carries_before_it_checks_the_sign) {
  SHOW(syscall(SYS_select, 0, NULL, NULL, NULL, &(struct timeval){-1, 1001000}));
}

CASE(waits_on_its_own_connections) {
  int master;
  const int server = listen_on_loopback(SOCK_STREAM);
  const int files[] = {connect_to(server, SOCK_STREAM), accept(server, NULL, NULL),
                       connect_to(listen_on_loopback(SOCK_DGRAM), SOCK_DGRAM),
                       open_terminal(&master)};
  const long start = now();
  for (int i = 0; i < 4; ++i) poll(&(struct pollfd){files[i], POLLIN, 0}, 1, HOUR / MS);
  set_time_out(files[0], SO_RCVTIMEO, HOUR);
  FAILS(read(files[0], &master, 1), EAGAIN);
  SHOW((now() - start) / HOUR);
}

// Both calls sleep in the real kernel, and wake each other many times.
CASE(moves_megabytes_at_once) {
  static char bytes[20 << 20];
  const int server = listen_on_loopback(SOCK_STREAM);
  const int client = connect_to(server, SOCK_STREAM);
  const int served = accept(server, NULL, NULL);
  alarm(1);
  if (fork() == 0) _exit(write(client, bytes, sizeof bytes) != sizeof bytes);
  CHECK(recv(served, bytes, sizeof bytes, MSG_WAITALL) == sizeof bytes);
  CHECK(status_of(-1) == 0);
}

// TCP sends the rest by a timer of its own, here at 20 MB a second.
CASE(closes_a_socket_with_data_unsent) {
  static char bytes[1 << 16];
  const int server = listen_on_loopback(SOCK_STREAM);
  const int client = connect_to(server, SOCK_STREAM);
  const int served = accept(server, NULL, NULL);
  setsockopt(client, SOL_SOCKET, SO_MAX_PACING_RATE, &(int){20000000}, sizeof(int));
  long left = 0;
  for (long size; (size = send(client, bytes, sizeof bytes, MSG_DONTWAIT)) > 0;) left += size;
  close(client);
  sleep(3600);
  alarm(1);
  for (long size; (size = read(served, bytes, sizeof bytes)) > 0;) left -= size;
  CHECK(left == 0);
}

// For as many milliseconds as $WAIT says.
CASE(waits_for_a_client) {
  struct pollfd server = {listen_on_loopback(SOCK_STREAM), POLLIN, 0};
  for (int i = 0; i < 2; ++i) CHECK(poll(&server, 1, atoi(getenv("WAIT")) / 2) == 0);
}

CASE(draws_lots_and_computes) {
  long lots[2];
  CHECK(getrandom(&lots[0], 8, 0) + read(open("/dev/urandom", O_RDONLY), &lots[1], 8) == 16);
  SHOW(lots[0]);
  SHOW(lots[1]);
  SHOW(*(long*)getauxval(AT_RANDOM));
  for (volatile int i = 0; i < 100000000; ++i) continue;
  SHOW(now());
  SHOW(__rdtsc());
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

static void say_so(int signal) { caught[signal] = (int)write(STDOUT_FILENO, "in\n", 3); }

CASE(is_interrupted_twice) {
  signal(SIGALRM, say_so);
  alarm(1);
  pause();
  poll(NULL, 0, 5000);
  signal(SIGALRM, jump_out);
  alarm(1);
  if (sigsetjmp(escape, 1) == 0) sleep(10);
  alarm(0);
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
  FAILS(syscall(SYS_io_uring_setup, 0, NULL), ENOSYS);
  FAILS(syscall(511), ENOSYS);
  FAILS(prctl(PR_SET_SYSCALL_USER_DISPATCH, 0, 0, 0, 0), EINVAL);
  FAILS(ioctl(-1, RTC_SET_TIME, NULL), ENOTTY);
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
