// timerfd, signalfd, poll, select and epoll.
#include <fcntl.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/personality.h>
#include <sys/select.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <sys/uio.h>

#include "tests/tools/exec/programs/suite.h"

static uint64_t expiries;

static int timer_file(long value, long interval) {
  const int file = timerfd_create(CLOCK_MONOTONIC, 0);
  const struct itimerspec setting = {span(interval), span(value)};
  if (timerfd_settime(file, 0, &setting, NULL) != 0) abort();
  return file;
}

CASE(timerfd_counts) {
  const int file = timer_file(10 * MS, 10 * MS);
  nap(55 * MS);
  SHOW(read(file, &expiries, sizeof expiries));
  CHECK(expiries >= 5);
  SHOW(read(file, &expiries, sizeof expiries));
  FAILS(read(file, &expiries, 4), EINVAL);
  FAILS(write(file, &expiries, sizeof expiries), EINVAL);
}

CASE(timerfd_is_a_descriptor_like_any_other) {
  struct itimerspec setting;
  const int file = timer_file(HOUR, 0);
  const int copy = dup(file);
  close(file);
  FAILS(timerfd_gettime(file, &setting), EBADF);
  FAILS(timerfd_gettime(STDOUT_FILENO, &setting), EINVAL);
  FAILS(timerfd_create(CLOCK_MONOTONIC, 1), EINVAL);
  fcntl(copy, F_SETFL, O_NONBLOCK);
  FAILS(read(copy, &expiries, sizeof expiries), EAGAIN);
  if (fork() == 0) _exit(timerfd_settime(copy, 0, &(struct itimerspec){{}, span(MS)}, NULL));
  SHOW(status_of(-1));
  SHOW(poll(&(struct pollfd){copy, POLLIN, 0}, 1, -1));
  SHOW(read(copy, &expiries, sizeof expiries));
  SHOW(poll(&(struct pollfd){copy, POLLIN, 0}, 1, 0));
}

CASE(poll_finds_the_timer_or_times_out) {
  const long start = now();
  struct pollfd files[] = {{timer_file(HOUR, 0), POLLIN, 0}, {timer_file(20 * MS, 0), POLLIN, 0}};
  SHOW(poll(files, 2, 100000));
  SHOW(files[0].revents * 100 + files[1].revents);
  CHECK(now() - start >= 20 * MS);
  const long again = now();
  SHOW(poll(files, 1, 30));
  CHECK(now() - again >= 30 * MS);
}

CASE(select_clears_its_set_and_counts_down) {
  const int file = timer_file(HOUR, 0);
  fd_set set;
  FD_ZERO(&set);
  FD_SET(file, &set);
  struct timeval limit = {0, 20000};
  SHOW(select(file + 1, &set, NULL, NULL, &limit));
  SHOW(FD_ISSET(file, &set));
  SHOW(limit.tv_usec);
  const int soon = timer_file(10 * MS, 0);
  FD_SET(soon, &set);
  limit.tv_sec = 1000;
  SHOW(syscall(SYS_select, soon + 1, &set, NULL, NULL, &limit));
  CHECK(FD_ISSET(soon, &set) && limit.tv_sec > 900 && limit.tv_sec < 1000);
}

CASE(epoll_sees_each_edge) {
  const int file = timer_file(10 * MS, 10 * MS);
  const int watcher = epoll_create1(0);
  struct epoll_event event = {EPOLLIN | EPOLLET, {.fd = file}};
  epoll_ctl(watcher, EPOLL_CTL_ADD, file, &event);
  for (int i = 0; i < 3; ++i) {
    SHOW(epoll_wait(watcher, &event, 1, 100000));
    SHOW(read(event.data.fd, &expiries, sizeof expiries));
  }
  close(file);
  SHOW(epoll_wait(watcher, &event, 1, 30));
}

CASE(masks_hold_only_during_the_wait) {
  const sigset_t none = set_of(0);
  const struct timespec at_once = {};
  struct epoll_event event;
  catch_signal(SIGALRM, SA_RESTART);
  block(SIGALRM);
  raise(SIGALRM);
  FAILS(ppoll(NULL, 0, &at_once, &none), EINTR);
  SHOW(ppoll(NULL, 0, &at_once, &none));
  set_itimer(ITIMER_REAL, 10 * MS, 0);
  FAILS(pselect(0, NULL, NULL, NULL, NULL, &none), EINTR);
  set_itimer(ITIMER_REAL, 10 * MS, 0);
  FAILS(epoll_pwait(epoll_create1(0), &event, 1, -1, &none), EINTR);
  SHOW(caught[SIGALRM]);
  SHOW(is_blocked(SIGALRM));
}

CASE(signalfd_reads_a_timer_signal) {
  const sigset_t set = set_of(SIGUSR1);
  struct signalfd_siginfo records[2];
  block(SIGUSR1);
  const int file = signalfd(-1, &set, 0);
  timer_t timer = make_timer(CLOCK_MONOTONIC, SIGUSR1);
  for (int polls = 0; polls < 2; ++polls) {
    set_timer(timer, 0, 10 * MS, 0);
    if (polls) SHOW(poll(&(struct pollfd){file, POLLIN, 0}, 1, -1));
    SHOW(read(file, records, sizeof records));
    SHOW(records[0].ssi_code);
    SHOW(records[0].ssi_int);
  }
}

static int watch_edges(int file) {
  const int watcher = epoll_create1(0);
  epoll_ctl(watcher, EPOLL_CTL_ADD, file, &(struct epoll_event){EPOLLIN | EPOLLET, {}});
  return watcher;
}

CASE(news_on_an_unread_file_is_an_edge) {
  struct epoll_event event;
  const int timer = timer_file(MS, 0);
  const int timer_edges = watch_edges(timer);
  const sigset_t set = set_of(SIGRTMIN);
  block(SIGRTMIN);
  const int signal_edges = watch_edges(signalfd(-1, &set, 0));
  for (int i = 0; i < 3; ++i) {
    SHOW(epoll_wait(timer_edges, &event, 1, 100000));
    SHOW(epoll_wait(timer_edges, &event, 1, 0));
    timerfd_settime(timer, TFD_TIMER_ABSTIME, &(struct itimerspec){{}, span(1)}, NULL);
    raise(SIGRTMIN);
    SHOW(epoll_wait(signal_edges, &event, 1, 100000));
    SHOW(epoll_wait(signal_edges, &event, 1, 0));
  }
}

CASE(neither_kind_is_writable) {
  const sigset_t set = set_of(SIGUSR1);
  struct pollfd files[] = {{timer_file(HOUR, 0), POLLOUT, 0}, {signalfd(-1, &set, 0), POLLOUT, 0}};
  SHOW(poll(files, 2, 0));
}

CASE(preadv2_reads_both_kinds) {
  const int timer = timer_file(MS, MS);
  nap(10 * MS);
  SHOW(preadv2(timer, &(struct iovec){&expiries, sizeof expiries}, 1, -1, 0));
  CHECK(expiries >= 5);
  const sigset_t set = set_of(SIGUSR1);
  struct signalfd_siginfo record = {};
  block(SIGUSR1);
  raise(SIGUSR1);
  SHOW(preadv2(signalfd(-1, &set, 0), &(struct iovec){&record, sizeof record}, 1, -1, 0));
  SHOW(record.ssi_signo);
}

CASE(epoll_with_no_time_to_wait_takes_no_signal) {
  const sigset_t none = set_of(0);
  struct epoll_event event;
  catch_signal(SIGUSR1, 0);
  block(SIGUSR1);
  raise(SIGUSR1);
  SHOW(epoll_pwait(epoll_create1(0), &event, 1, 0, &none));
  SHOW(caught[SIGUSR1]);
}

CASE(select_carries_microseconds_and_can_be_sticky) {
  FAILS(syscall(SYS_select, 0, NULL, NULL, NULL, &(struct timeval){1, -950000}), EINVAL);
  fd_set writable = {0};
  FD_SET(STDOUT_FILENO, &writable);
  struct timeval left = {0, 100900000};
  SHOW(syscall(SYS_select, STDOUT_FILENO + 1, NULL, &writable, NULL, &left));
  CHECK(left.tv_sec > 90);
  personality(personality(0xffffffff) | STICKY_TIMEOUTS);
  struct timeval limit = {0, 1000};
  SHOW(syscall(SYS_select, 0, NULL, NULL, NULL, &limit));
  SHOW(limit.tv_usec);
}
