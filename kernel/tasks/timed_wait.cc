#include "kernel/tasks/timed_wait.h"

#include <algorithm>
#include <utility>

#include "kernel/signals/dequeue.h"
#include "kernel/system.h"

namespace timersim {

ForeignWait ForeignWait::of(TimedCall call) {
  switch (call) {
    case TimedCall::poll:
    case TimedCall::select:
      return {.restart = Restart::unless_handled,
              .restarts_with_time_left = call == TimedCall::select,
              .signal_beats_timeout = true,
              .slack_grows_with_timeout = true};
    case TimedCall::epoll: return {.restart = Restart::never, .slack_grows_with_timeout = true};
    case TimedCall::futex: return {.restart = Restart::unless_handled};
    case TimedCall::semaphore: return {.restart = Restart::never};
    case TimedCall::futex_vector:
    case TimedCall::message_queue: break;
  }
  return {.restart = Restart::with_sa_restart};
}

TimedWait::TimedWait(Task& task, ForeignWait terms, Clock& clock, Clause clause)
    : BlockingCall(task), terms_(std::move(terms)), clause_(clause), timer_(task, clock) {}

Progress TimedWait::check() { return terms_.is_over() ? Progress(0) : std::nullopt; }

Progress TimedWait::attempt() {
  if (const Progress result = check()) return finish(*result);
  if (terms_.mask) set_temporary_mask(task(), *terms_.mask);
  if (!terms_.timeout) return std::nullopt;
  if (!deadline_) start_timeout();
  if (timer_.is_scheduled()) return std::nullopt;

  // A signal that the mask lets in is taken even if there was no time to wait.
  const bool has_slept = timer_.has_expired();
  if (task().signal_pending && (!has_slept || terms_.signal_beats_timeout)) return std::nullopt;
  if (has_slept) trace(task(), Fact::timed_out, clause_);
  return finish(on_timeout());
}

void TimedWait::start_timeout() {
  const Clock& clock = timer_.clock();
  deadline_ = (terms_.absolute_on ? clock.zero() : clock.now()) + *terms_.timeout;
  if (*deadline_ <= clock.now()) return;
  Duration slack = task().timer_slack;
  if (terms_.slack_grows_with_timeout && !slack.is_zero()) {
    slack = std::max(slack, std::min(Duration(time_left().ns() / 1000), 100_ms));
  }
  timer_.set_deadline_with_slack(*deadline_, slack);
  timer_.start();
}

Progress TimedWait::interrupt() {
  if (terms_.timeout && terms_.time_left != nullptr) *terms_.time_left = as_written(time_left());
  if (terms_.timeout && terms_.restarts_with_time_left) {
    terms_.timeout = time_left();
    deadline_.reset();
    timer_.cancel();
  }
  return terms_.restart == ForeignWait::Restart::never ? Progress(fail(kEINTR)) : std::nullopt;
}

bool TimedWait::restarts_after(const SignalAction& action) const {
  using enum ForeignWait::Restart;
  return terms_.restart == always ||
         (terms_.restart == with_sa_restart && action.has(SignalAction::kRestart));
}

Duration TimedWait::time_left() const {
  return deadline_ ? std::max(*deadline_ - timer_.clock().now(), 0_ns) : *terms_.timeout;
}

Result<int64_t> TimedWait::finish(const Result<int64_t>& result) {
  if (terms_.timeout && terms_.time_left != nullptr) *terms_.time_left = as_written(time_left());
  restore_saved_mask(task());
  return result;
}

}  // namespace timersim
