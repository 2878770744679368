// Connections and terminals with both ends in one program.
#include <fcntl.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <termios.h>

#include "tests/tools/exec/programs/suite.h"

int listen_on_loopback(int type) {
  const struct sockaddr_in loopback = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
  const int file = socket(AF_INET, type, 0);
  if (bind(file, (const struct sockaddr*)&loopback, sizeof loopback) != 0) abort();
  if (type == SOCK_STREAM) listen(file, 1);
  return file;
}

int connect_to(int server, int type) {
  struct sockaddr address;
  socklen_t size = sizeof address;
  const int file = socket(AF_INET, type, 0);
  if (getsockname(server, &address, &size) != 0 || connect(file, &address, size) != 0) abort();
  return file;
}

void set_time_out(int file, int option, long time) {
  const struct timeval limit = {time / SECOND, time % SECOND / 1000};
  if (setsockopt(file, SOL_SOCKET, option, &limit, sizeof limit) != 0) abort();
}

int open_terminal(int* master) {
  *master = posix_openpt(O_RDWR | O_NOCTTY);
  if (unlockpt(*master) != 0) abort();
  return open(ptsname(*master), O_RDWR | O_NOCTTY);
}

static char bytes[1 << 16];

CASE(sockets_have_time_outs_of_their_own) {
  const int server = listen_on_loopback(SOCK_STREAM);
  set_time_out(server, SO_RCVTIMEO, 20 * MS);
  const long start = now();
  FAILS(accept(server, NULL, NULL), EAGAIN);
  const int client = connect_to(server, SOCK_STREAM);
  FAILS(read(accept(server, NULL, NULL), bytes, 1), EAGAIN);
  CHECK(now() - start >= 30 * MS);  // The kernel counts them in ticks.
  set_time_out(client, SO_SNDTIMEO, 10 * MS);
  while (write(client, bytes, sizeof bytes) > 0) continue;
  SHOW(errno);
}

CASE(a_time_out_keeps_a_read_from_restarting) {
  int ends[2];
  socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
  set_time_out(ends[0], SO_RCVTIMEO, HOUR);
  catch_signal(SIGALRM, SA_RESTART);
  set_itimer(ITIMER_REAL, 10 * MS, 10 * MS);
  FAILS(read(ends[0], bytes, 1), EINTR);
}

// The kernel holds the second small packet back until the first has been acknowledged.
CASE(small_packets_arrive_before_time_jumps) {
  const int server = listen_on_loopback(SOCK_STREAM);
  const int client = connect_to(server, SOCK_STREAM);
  const int served = accept(server, NULL, NULL);
  close(server);
  set_time_out(served, SO_RCVTIMEO, 100 * SECOND);
  for (int i = 0; i < 3; ++i) {
    SHOW(write(client, "a", 1) + write(client, "b", 1));
    SHOW(recv(served, bytes, 2, MSG_WAITALL));
    SHOW(write(served, "c", 1) + read(client, bytes, 1));
  }
}

CASE(recvmmsg_looks_at_its_time_out_after_each_message) {
  int ends[2];
  socketpair(AF_UNIX, SOCK_DGRAM, 0, ends);
  struct iovec room = {bytes, 1};
  struct mmsghdr messages[3] = {};
  for (int i = 0; i < 3; ++i) messages[i].msg_hdr = (struct msghdr){.msg_iov = &room, 1};
  SHOW(write(ends[1], "a", 1) + write(ends[1], "b", 1));
  SHOW(recvmmsg(ends[0], messages, 3, 0, &(struct timespec){}));
  SHOW(recvmmsg(ends[0], messages, 3, MSG_WAITFORONE, &(struct timespec){1000, 0}));
}

CASE(terminal_passes_input_on_or_times_out) {
  int master;
  const int terminal = open_terminal(&master);
  struct termios mode;
  tcgetattr(terminal, &mode);
  cfmakeraw(&mode);
  mode.c_cc[VMIN] = 0;
  mode.c_cc[VTIME] = 1;
  tcsetattr(terminal, TCSANOW, &mode);
  const long start = now();
  SHOW(read(terminal, bytes, 1));
  CHECK(now() - start >= 80 * MS);
  SHOW(write(master, "a", 1));
  SHOW(poll(&(struct pollfd){terminal, POLLIN, 0}, 1, 100000));
}
