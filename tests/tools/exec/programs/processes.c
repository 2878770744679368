// fork, exec, wait, and stopping and continuing.
#include <fcntl.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/stat.h>

#include "tests/tools/exec/programs/suite.h"

static pid_t fork_idler(void) {
  const pid_t child = fork();
  while (child == 0) pause();
  return child;
}

CASE(signals_a_sleeping_child) {
  catch_signal(SIGUSR1, 0);
  const pid_t child = fork();
  if (child == 0) _exit(sleep(1000) > 900 ? 7 : 1);
  int status;
  do {
    nap(20 * MS);
    kill(child, SIGUSR1);
  } while (waitpid(child, &status, WNOHANG) == 0);
  SHOW(WEXITSTATUS(status));
  FAILS(kill(child, 0), ESRCH);
  FAILS(wait(NULL), ECHILD);
}

CASE(sleeping_child_shows_in_proc) {
  catch_signal(SIGUSR1, 0);
  const pid_t child = fork();
  if (child == 0) _exit(pause() == -1 ? errno : 0);
  char path[32];
  snprintf(path, sizeof path, "/proc/%d/stat", child);
  char state = 0;
  for (int tries = 0; state != 'S' && tries < 10000; ++tries) {
    nap(MS);
    FILE* file = fopen(path, "r");
    if (fscanf(file, "%*d %*s %c", &state) != 1 || fclose(file) != 0) abort();
  }
  CHECK(state == 'S');
  kill(child, SIGUSR1);
  SHOW(WEXITSTATUS(status_of(child)));
}

CASE(stops_and_continues_a_child) {
  catch_signal(SIGCHLD, SA_RESTART);
  block(SIGCHLD);
  const pid_t child = fork_idler();
  const int signals[] = {SIGSTOP, SIGCONT, SIGTERM};
  for (int i = 0; i < 3; ++i) {
    int status;
    SHOW(waitpid(child, &status, WNOHANG | WUNTRACED | WCONTINUED));
    kill(child, signals[i]);
    CHECK(waitpid(child, &status, WUNTRACED | WCONTINUED) == child);
    SHOW(status);
    await_caught(SIGCHLD, i + 1);
    CHECK(last_info.si_pid == child);
    SHOW(last_info.si_code);
    SHOW(last_info.si_status);
  }
}

CASE(sleep_and_read_outlast_a_stop) {
  int ends[2];
  SHOW(pipe(ends));
  const pid_t child = fork();
  if (child == 0) {
    char byte;
    const struct timespec time = span(50 * MS);
    _exit(nanosleep(&time, NULL) == 0 && read(ends[0], &byte, 1) == 1 ? byte : 0);
  }
  for (int round = 0; round < 2; ++round) {
    nap(20 * MS);
    kill(child, SIGSTOP);
    CHECK(waitpid(child, NULL, WUNTRACED) == child);
    if (round == 1) SHOW(write(ends[1], "\5", 1));
    nap(40 * MS);
    SHOW(waitpid(child, NULL, WNOHANG));
    kill(child, SIGCONT);
  }
  SHOW(WEXITSTATUS(status_of(child)));
}

CASE(waitid_can_leave_the_zombie) {
  const pid_t child = fork();
  if (child == 0) _exit(3);
  siginfo_t info;
  SHOW(waitid(P_PID, child, &info, WEXITED | WNOWAIT));
  CHECK(info.si_pid == child);
  SHOW(info.si_code);
  SHOW(kill(child, 0));
  SHOW(status_of(child));
}

CASE(ignoring_sigchld_leaves_no_zombie) {
  signal(SIGCHLD, SIG_IGN);
  if (fork() == 0) _exit(usleep(10000));
  FAILS(wait(NULL), ECHILD);
}

CASE(signals_a_process_group) {
  const pid_t leader = fork_idler();
  const pid_t member = fork_idler();
  const pid_t other = fork_idler();
  if (setpgid(leader, leader) != 0 || setpgid(member, leader) != 0) abort();
  SHOW(kill(-leader, SIGTERM));
  CHECK(waitpid(-leader, NULL, 0) > 0 && waitpid(-leader, NULL, 0) > 0);
  FAILS(waitpid(-leader, NULL, 0), ECHILD);
  kill(other, SIGKILL);
  SHOW(status_of(other));
}

CASE(alarm_interrupts_wait) {
  const pid_t child = fork_idler();
  catch_signal(SIGALRM, 0);
  set_itimer(ITIMER_REAL, 10 * MS, 10 * MS);
  FAILS(waitpid(child, NULL, 0), EINTR);
  kill(child, SIGKILL);
  SHOW(status_of(child));
}

CASE(spawns_programs) {
  SHOW(system("sleep 0.02; echo '  from a shell' | cat; exit 4"));
  pid_t child = vfork();
  if (child == 0) _exit(5);
  SHOW(status_of(child));
  char* words[] = {"false", NULL};
  SHOW(posix_spawnp(&child, "false", NULL, NULL, words, environ));
  SHOW(status_of(child));
  SHOW(posix_spawn(&child, "/no/such/program", NULL, NULL, words, environ));
}

CASE(big_write_goes_through_a_named_pipe) {
  static char data[1 << 20];
  char folder[] = "/tmp/timersim-XXXXXX";
  CHECK(mkdtemp(folder) && chdir(folder) == 0 && mkfifo("pipe", 0600) == 0);
  if (fork() == 0) {
    nap(10 * MS);
    _exit(write(open("pipe", O_WRONLY), data, sizeof data) != sizeof data);
  }
  const int file = open("pipe", O_RDONLY);
  long total = 0;
  for (long size; (size = read(file, data, sizeof data)) > 0; nap(MS)) total += size;
  SHOW(total);
  SHOW(status_of(-1));
  CHECK(unlink("pipe") == 0 && rmdir(folder) == 0);
}

static void fork_here(int signal, siginfo_t* info, void* context) {
  (void)info, (void)context;
  caught[signal] = fork();
}

CASE(child_returns_from_its_parents_handler) {
  handle(SIGUSR1, fork_here, 0);
  raise(SIGUSR1);
  if (caught[SIGUSR1] == 0) _exit(10 + is_blocked(SIGUSR1));
  SHOW(WEXITSTATUS(status_of(caught[SIGUSR1])));
}

CASE(subreaper_adopts_orphans) {
  SHOW(prctl(PR_SET_CHILD_SUBREAPER, 1));
  const pid_t child = fork();
  if (child == 0) {
    const pid_t first_parent = getpid();
    if (fork() != 0) _exit(0);
    while (getppid() == first_parent) nap(MS);
    _exit(7);
  }
  SHOW(status_of(child));
  SHOW(WEXITSTATUS(status_of(-1)));
}

CASE(clone_chooses_the_exit_signal) {
  catch_signal(SIGUSR1, 0);
  block(SIGUSR1);
  const pid_t child = (pid_t)syscall(SYS_clone, SIGUSR1, 0, 0, 0, 0);
  if (child == 0) _exit(3);
  await_caught(SIGUSR1, 1);
  SHOW(last_info.si_status);
  FAILS(waitpid(child, NULL, 0), ECHILD);
  CHECK(waitpid(child, NULL, __WALL) == child);
}

CASE(need_not_be_dumpable) {
  SHOW(prctl(PR_SET_DUMPABLE, 0));
  SHOW(prctl(PR_GET_DUMPABLE));
  const struct timespec time = span(MS);
  SHOW(nanosleep(&time, NULL));
}

CASE(reads_the_cpu_clock_of_a_stranger) {
  clockid_t clock;
  SHOW(clock_getcpuclockid(1, &clock));
  CHECK(read_clock(clock) > 0);
}
