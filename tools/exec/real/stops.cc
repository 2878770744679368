#include "tools/exec/real/stops.h"

#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/wait.h>

#include <cerrno>
#include <system_error>

#include "kernel/types.h"

namespace timersim::exec {

namespace {

constexpr int kBeatSignal = SIGURG;
constexpr Duration kBeat = 1_ms;

}  // namespace

Duration real_time(clockid_t clock) {
  timespec now = {};
  clock_gettime(clock, &now);
  return Timespec{now.tv_sec, now.tv_nsec}.duration();
}

Stops::Stops() {
  sigevent event = {.sigev_signo = kBeatSignal, .sigev_notify = SIGEV_SIGNAL};
  if (timer_create(CLOCK_MONOTONIC, &event, &beat_) != 0) {
    throw std::system_error(errno, std::generic_category(), "timer_create");
  }
  struct sigaction interrupt = {};
  interrupt.sa_handler = [](int) {};
  sigaction(kBeatSignal, &interrupt, &old_beat_action_);

  sigemptyset(&heard_);
  for (const int signal : {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM}) {
    sigaddset(&heard_, signal);
  }
  pthread_sigmask(SIG_BLOCK, &heard_, &old_mask_);
  sigset_t beat = {};
  sigaddset(&beat, kBeatSignal);
  pthread_sigmask(SIG_UNBLOCK, &beat, nullptr);
  const struct sigaction by_default = {};
  sigaction(SIGCHLD, &by_default, &old_child_action_);
  prctl(PR_SET_CHILD_SUBREAPER, 1);

  // Its shortest waits are of 20 us, to which the usual slack would add 50.
  prctl(PR_SET_TIMERSLACK, 1);

  // The tracer and its tracees take turns, and a turn is much cheaper if it stays on one CPU.
  sched_getaffinity(0, sizeof old_cpus_, &old_cpus_);
  cpu_set_t here = {};
  CPU_SET(sched_getcpu(), &here);
  sched_setaffinity(0, sizeof here, &here);
}

Stops::~Stops() {
  timer_delete(beat_);
  sched_setaffinity(0, sizeof old_cpus_, &old_cpus_);
  prctl(PR_SET_CHILD_SUBREAPER, 0);
  prctl(PR_SET_TIMERSLACK, 0);
  // What is still pending was meant for a program that has ended.
  for (const timespec at_once = {}; sigtimedwait(&heard_, nullptr, &at_once) > 0;) {
  }
  restore_signals();
}

void Stops::restore_signals() const {
  sigaction(SIGCHLD, &old_child_action_, nullptr);
  sigaction(kBeatSignal, &old_beat_action_, nullptr);
  pthread_sigmask(SIG_SETMASK, &old_mask_, nullptr);
}

bool Stops::collect(int options) {
  int status = 0;
  const pid_t thread = waitpid(-1, &status, __WALL | options);
  if (thread < 0 && errno != EINTR && options != WNOHANG) {
    throw std::system_error(errno, std::generic_category(), "waitpid");
  }
  if (thread <= 0) return false;
  stops_.erase(thread);
  // A thread that execs takes its process's id, but is still awaited under its own.
  auto known_as = static_cast<unsigned long>(thread);
  if (status >> 16 == PTRACE_EVENT_EXEC) ptrace(PTRACE_GETEVENTMSG, thread, nullptr, &known_as);
  (WIFSTOPPED(status) ? stops_ : ends_)[static_cast<pid_t>(known_as)] = status;
  return true;
}

void Stops::set_beating(bool beats) {
  if (std::exchange(beats_, beats) == beats) return;
  const timespec period = {0, beats ? kBeat.ns() : 0};
  const itimerspec setting = {period, period};
  timer_settime(beat_, 0, &setting, nullptr);
}

bool Stops::listen(Duration patience) {
  if (patience > kBeat) set_beating(false);
  const Timespec split = Timespec::from(patience);
  const timespec limit = {split.seconds, split.fraction};
  siginfo_t info = {};
  const int signal = sigtimedwait(&heard_, &info, &limit);
  if (signal > 0 && signal != SIGCHLD) own_signals_.push_back(info);
  while (signal == SIGCHLD && collect(WNOHANG)) {
  }
  return signal > 0;
}

std::optional<int> Stops::take(pid_t thread, Duration patience) {
  if (!has_news(thread)) collect(WNOHANG);
  while (!has_news(thread) && listen(patience)) {
  }
  return has_news(thread) ? std::optional(take(thread)) : std::nullopt;
}

std::optional<int> Stops::take_by_next_beat(pid_t thread) {
  set_beating(true);
  while (!has_news(thread) && collect(0)) {
  }
  return has_news(thread) ? std::optional(take(thread)) : std::nullopt;
}

int Stops::take(pid_t thread) {
  for (;; collect(0)) {
    if (const auto stop = stops_.extract(thread)) return stop.mapped();
    if (const std::optional<int> end = end_of(thread)) return *end;
  }
}

std::optional<int> Stops::end_of(pid_t thread) const {
  const auto found = ends_.find(thread);
  return found != ends_.end() ? std::optional(found->second) : std::nullopt;
}

int Stops::await_end(pid_t thread) {
  while (!ends_.contains(thread)) collect(0);
  return ends_.at(thread);
}

}  // namespace timersim::exec
