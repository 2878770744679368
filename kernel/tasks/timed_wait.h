// A wait for a condition with a time-out, and perhaps under another mask: poll, select, a futex.
#pragma once

#include <optional>

#include "kernel/tasks/blocking_call.h"

namespace timersim {

// Its result is 0 once the terms' condition holds, or ETIMEDOUT.
class TimedWait : public BlockingCall {
 public:
  // `clause` is the rule to cite when the time is up.
  TimedWait(Task& task, ForeignWait terms, Clock& clock, Clause clause = {});

  Progress attempt() override;
  Progress interrupt() override;
  bool restarts_after(const SignalAction& action) const override;

 protected:
  // The result, if the wait is over.
  virtual Progress check();
  virtual Result<int64_t> on_timeout() { return fail(kETIMEDOUT); }
  // The time left as the caller is to see it.
  virtual Timespec as_written(Duration left) const { return Timespec::from(left); }

 private:
  void start_timeout();
  Duration time_left() const;
  Result<int64_t> finish(const Result<int64_t>& result);

  ForeignWait terms_;
  const Clause clause_;
  SleepTimer timer_;
  std::optional<Instant> deadline_;  // Without slack. Empty until the time-out has been started.
};

}  // namespace timersim
