// A system call that can sleep, and the queues on which such calls wait.
#pragma once

#include <boost/intrusive/list.hpp>
#include <cstdint>
#include <optional>

#include "kernel/time/clock.h"
#include "kernel/types.h"

namespace timersim {

struct Task;

// A result, or nothing yet.
using Progress = std::optional<Result<int64_t>>;

class BlockingCall {
 public:
  explicit BlockingCall(Task& task) : task_(task) {}
  BlockingCall(const BlockingCall&) = delete;
  BlockingCall& operator=(const BlockingCall&) = delete;
  virtual ~BlockingCall() = default;

  // Called at the start, whenever the thread wakes, and at a restart. Without a result the thread
  // sleeps, so the call must have arranged to be woken.
  virtual Progress attempt() = 0;

  // Called when a signal ends the sleep. Without a result, the call restarts if no handler runs.
  virtual Progress interrupt() { return std::nullopt; }

  // Whether it also restarts after this handler, instead of giving EINTR.
  virtual bool restarts_after(const SignalAction& /*action*/) const { return false; }

 protected:
  Task& task() const { return task_; }

 private:
  Task& task_;
};

// Wakes a thread at a deadline.
class SleepTimer : public KernelTimer {
 public:
  SleepTimer(Task& task, Clock& clock) : KernelTimer(clock), task_(task) {}

  // The model uses the slack in full, as an idle machine does.
  void set_deadline_with_slack(Instant deadline, Duration slack);
  const Task& task() const { return task_; }
  bool has_expired() const { return has_expired_; }
  void expire() override;

 private:
  Task& task_;
  bool has_expired_ = false;
};

// Threads that wait for something to change.
class WaitQueue {
 public:
  using Hook =
      boost::intrusive::list_base_hook<boost::intrusive::link_mode<boost::intrusive::auto_unlink>>;

  // A place in the queue, which is given up when it is destroyed.
  struct Place : Hook {
    explicit Place(Task& its_task) : task(its_task) {}
    Task& task;
  };

  void join(Place& place) {
    if (!place.is_linked()) places_.push_back(place);
  }
  bool empty() const { return places_.empty(); }
  // Empties the queue.
  void wake_all();

 private:
  boost::intrusive::list<Place, boost::intrusive::constant_time_size<false>> places_;
};

}  // namespace timersim
