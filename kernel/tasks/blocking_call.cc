#include "kernel/tasks/blocking_call.h"

#include <algorithm>

#include "kernel/system.h"

namespace timersim {

void SleepTimer::set_deadline_with_slack(Instant deadline, Duration slack) {
  set_deadline(clock(), deadline + slack);
  if (slack.is_zero() || time_left() <= 0_ns) return;
  trace(task_.group(),
        {.fact = Fact::slack_added,
         .clause = slack > task_.timer_slack ? Clause("wait.poll-slack") : Clause("wait.slack"),
         .thread = number_of(task_.id),
         .value = std::min(slack, time_left()),
         .interval = task_.timer_slack});
}

void SleepTimer::expire() {
  has_expired_ = true;
  task_.system().scheduler.wake(task_);
}

void WaitQueue::wake_all() {
  places_.clear_and_dispose([](Place* place) { place->task.system().scheduler.wake(place->task); });
}

}  // namespace timersim
