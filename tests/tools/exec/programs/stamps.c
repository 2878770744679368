// Every other time that a program can see agrees with its clocks.
#include <fcntl.h>
#include <sys/msg.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/sysinfo.h>

#include "tests/tools/exec/programs/suite.h"

// The real kernel's stamps can be a tick old.
static int is_between(time_t stamp, time_t first, time_t last) {
  return stamp >= first - 1 && stamp <= last + 1;
}

CASE(files) {
  char path[] = "/tmp/timersim-XXXXXX";
  const time_t start = time(NULL);
  const int file = mkstemp(path);
  struct stat made;
  struct stat written;
  struct statx extended;
  fstat(file, &made);
  nap(30 * MS);
  SHOW(write(file, "a", 1));
  stat(path, &written);
  statx(AT_FDCWD, path, 0, STATX_MTIME, &extended);
  CHECK(is_between(made.st_mtime, start, time(NULL)));
  CHECK(is_between(written.st_ctime, start, time(NULL)));
  CHECK((written.st_mtime - made.st_mtime) * SECOND + written.st_mtim.tv_nsec >
        made.st_mtim.tv_nsec + 10 * MS);
  CHECK(extended.stx_mtime.tv_nsec == written.st_mtim.tv_nsec);
  futimens(file, (struct timespec[]){{0, UTIME_OMIT}, {1234567890, 5}});
  fstat(file, &written);
  SHOW(written.st_mtime);
  unlink(path);
}

CASE(packets) {
  int ends[2];
  socketpair(AF_UNIX, SOCK_DGRAM, 0, ends);
  setsockopt(ends[0], SOL_SOCKET, SO_TIMESTAMPNS, &(int){1}, sizeof(int));
  const long before = read_clock(CLOCK_REALTIME);
  SHOW(write(ends[1], "a", 1));
  const long after = read_clock(CLOCK_REALTIME);
  nap(10 * MS);
  struct {
    struct cmsghdr header;
    struct timespec time;
  } stamp = {};
  struct msghdr message = {.msg_control = &stamp, .msg_controllen = sizeof stamp};
  SHOW(recvmsg(ends[0], &message, 0));
  const long sent = stamp.time.tv_sec * SECOND + stamp.time.tv_nsec;
  CHECK(sent >= before && sent <= after);
}

CASE(message_queues) {
  const time_t start = time(NULL);
  const int queue = msgget(IPC_PRIVATE, 0600);
  struct msqid_ds status;
  SHOW(msgsnd(queue, &(long){1}, 0, 0));
  msgctl(queue, IPC_STAT, &status);
  msgctl(queue, IPC_RMID, NULL);
  CHECK(is_between(status.msg_ctime, start, time(NULL)));
  CHECK(is_between(status.msg_stime, start, time(NULL)));
  SHOW(status.msg_rtime);
}

CASE(uptime) {
  const time_t start = read_clock(CLOCK_BOOTTIME) / SECOND;
  struct sysinfo system;
  sysinfo(&system);
  char text[64] = "";
  CHECK(read(open("/proc/uptime", O_RDONLY), text, sizeof text - 1) > 0);
  CHECK(is_between(system.uptime, start, read_clock(CLOCK_BOOTTIME) / SECOND));
  CHECK(is_between(atol(text), start, read_clock(CLOCK_BOOTTIME) / SECOND));
}
