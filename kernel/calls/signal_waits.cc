// pause, sigsuspend and sigtimedwait.
#include <memory>
#include <optional>
#include <utility>

#include "kernel/kernel.h"
#include "kernel/signals/dequeue.h"
#include "kernel/system.h"

namespace timersim {
namespace {

// Sleeps until a handler has run, under another mask if one is given.
class Suspend : public BlockingCall {
 public:
  Suspend(Task& task, std::optional<SignalSet> mask) : BlockingCall(task), mask_(mask) {}

  Progress attempt() override {
    if (mask_) set_temporary_mask(task(), *mask_);
    return std::nullopt;
  }

 private:
  std::optional<SignalSet> mask_;
};

// Unblocks the signals that it wants while it sleeps, so that they choose this thread.
class SignalWait : public BlockingCall {
 public:
  SignalWait(Task& task, SignalSet wanted, std::optional<Duration> timeout, Out<SignalInfo> info)
      : BlockingCall(task),
        wanted_(wanted - task.process.signals.unblockable),
        timeout_(timeout),
        info_(info),
        sleep_timer_(task, task.system().timeline.monotonic()) {}

  Progress attempt() override {
    if (asleep_) return sleep_timer_.has_expired() ? finish(kEAGAIN) : std::nullopt;
    if (Progress taken = take()) return taken;
    if (timeout_ == 0_ns) return fail(kEAGAIN);

    asleep_ = true;
    task().real_blocked = task().blocked;
    set_signal_mask(task(), task().blocked - wanted_);
    if (timeout_) {
      sleep_timer_.set_deadline_with_slack(sleep_timer_.clock().now() + *timeout_,
                                           task().timer_slack);
      sleep_timer_.start();
    }
    return std::nullopt;
  }

  // Never restarts, not even after a stop.
  Progress interrupt() override { return finish(kEINTR); }

 private:
  Progress finish(int error_without_signal) {
    set_signal_mask(task(), std::exchange(task().real_blocked, {}));
    return take().value_or(fail(error_without_signal));
  }

  Progress take() {
    SignalInfo info;
    if (!dequeue_signal(task(), wanted_, info)) return std::nullopt;
    trace_taken(task(), info, Fact::accepted, "signal.wait");
    return info_.write_unless_null(info).map([&] { return int64_t{info.signal}; });
  }

  SignalSet wanted_;
  std::optional<Duration> timeout_;
  Out<SignalInfo> info_;
  SleepTimer sleep_timer_;
  bool asleep_ = false;
};

}  // namespace

void Kernel::pause(Tid self) {
  Task& task = system_->caller(self);
  task.block_in(std::make_unique<Suspend>(task, std::nullopt));
}

void Kernel::sigsuspend(Tid self, In<SignalSet> mask) {
  Task& task = system_->caller(self);
  if (!mask.is_readable()) return task.begin(Returning{fail(kEFAULT)});
  task.block_in(std::make_unique<Suspend>(task, *mask));
}

void Kernel::sigtimedwait(Tid self, In<SignalSet> set, In<Timespec> timeout, Out<SignalInfo> info) {
  Task& task = system_->caller(self);
  if (!set.is_readable() || timeout.is_bad()) return task.begin(Returning{fail(kEFAULT)});
  std::optional<Duration> limit;
  if (timeout.is_readable()) {
    if (!timeout->is_valid()) return task.begin(Returning{fail(kEINVAL)});
    limit = timeout->duration();
  }
  task.block_in(std::make_unique<SignalWait>(task, *set, limit, info));
}

}  // namespace timersim
