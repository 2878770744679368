// What only a recent Linux does. Each check holds on 6.18.
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/timerfd.h>
#include <sys/uio.h>

#include "tests/tools/exec/programs/suite.h"

CASE(chooses_a_timers_id) {
  enum { kRestoreIds = 77 };
  int id = 1234;
  CHECK(prctl(kRestoreIds, 1, 0, 0, 0) == 0);
  CHECK(syscall(SYS_timer_create, CLOCK_MONOTONIC, NULL, &id) == 0 && id == 1234);
  FAILS(syscall(SYS_timer_create, CLOCK_MONOTONIC, NULL, &id), EBUSY);
}

CASE(reads_a_timerfd_in_halves) {
  uint32_t low = 9;
  uint32_t high = 9;
  const int file = timerfd_create(CLOCK_MONOTONIC, 0);
  timerfd_settime(file, 0, &(struct itimerspec){{}, span(MS)}, NULL);
  CHECK(readv(file, (struct iovec[]){{&low, 4}, {&high, 4}}, 2) == 8 && low == 1 && high == 0);
}

static int signal_through(long file, int scope) {
  return syscall(SYS_pidfd_send_signal, file, SIGUSR1, NULL, scope) == 0 ? last_info.si_code : 99;
}

CASE(signals_through_every_kind_of_pidfd) {
  enum { kOwnThread = -10000, kToThread = 1, kToProcess = 2 };
  catch_signal(SIGUSR1, 0);
  const long process = syscall(SYS_pidfd_open, getpid(), 0);
  CHECK(signal_through(process, kToThread) == SI_TKILL);
  CHECK(signal_through(process, kToProcess) == SI_USER);
  CHECK(signal_through(kOwnThread, 0) == SI_TKILL);
  CHECK(signal_through(open("/proc/self", O_RDONLY), 0) == SI_USER);
  CHECK(signal_through(syscall(SYS_pidfd_open, gettid(), O_EXCL), 0) == SI_TKILL);
  CHECK(caught[SIGUSR1] == 5);
}

CASE(pidfd_tells_how_a_child_ended) {
  enum { kByPidfd = 3, kExitStatus = 8 };
  const pid_t child = fork();
  while (child == 0) pause();
  const int file = (int)syscall(SYS_pidfd_open, child, O_NONBLOCK);
  FAILS(waitid((idtype_t)kByPidfd, file, &last_info, WEXITED), EAGAIN);
  kill(child, SIGTERM);
  status_of(child);
  struct {
    uint64_t wanted, group;
    uint32_t ids[11];
    int32_t status;
  } info = {.wanted = kExitStatus};
  CHECK(ioctl(file, _IOWR(0xff, 11, info), &info) == 0 && info.status == SIGTERM);
}
