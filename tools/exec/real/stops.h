// The tracer's ears: the stops and deaths of its tracees, and the signals that it is sent itself.
#pragma once

#include <sched.h>
#include <sys/types.h>

#include <csignal>
#include <ctime>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "sim/time.h"

namespace timersim::exec {

// The host's monotonic clock, or another of its clocks.
Duration real_time(clockid_t clock = CLOCK_MONOTONIC);

// Takes over the process's children, and the signals that would end it, for as long as it exists.
class Stops {
 public:
  Stops();
  Stops(const Stops&) = delete;
  Stops& operator=(const Stops&) = delete;
  ~Stops();

  // For a child: puts the mask and actions back as they were found.
  void restore_signals() const;

  // The thread's next wait status. Gives none if there is no news of any thread for `patience`.
  std::optional<int> take(pid_t thread, Duration patience);
  int take(pid_t thread);
  // The same, with a patience of up to a millisecond. It is cheaper, as it sets no timer of its
  // own.
  std::optional<int> take_by_next_beat(pid_t thread);
  // Waits for news of any thread, or a signal. False if there was none.
  bool listen(Duration patience);

  // How a thread ended, if it has. Its number may by now be another's, and must not be signalled.
  std::optional<int> end_of(pid_t thread) const;
  int await_end(pid_t thread);
  // Call for a new thread, whose number may have been used before.
  void forget(pid_t thread) { ends_.erase(thread); }

  std::vector<siginfo_t> take_own_signals() { return std::exchange(own_signals_, {}); }

 private:
  bool has_news(pid_t thread) const { return stops_.contains(thread) || ends_.contains(thread); }
  bool collect(int options);
  void set_beating(bool beats);

  sigset_t heard_{};
  sigset_t old_mask_{};
  struct sigaction old_child_action_ = {};
  struct sigaction old_beat_action_ = {};
  timer_t beat_{};  // Interrupts the wait for a tracee.
  bool beats_ = false;
  cpu_set_t old_cpus_{};
  std::map<pid_t, int> stops_;
  std::map<pid_t, int> ends_;
  std::vector<siginfo_t> own_signals_;
};

}  // namespace timersim::exec
