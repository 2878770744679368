#include "kernel/tasks/blocking_call.h"

#include "kernel/system.h"

namespace timersim {

void SleepTimer::expire() {
  has_expired_ = true;
  task_.system().scheduler.wake(task_);
}

void WaitQueue::wake_all() {
  places_.clear_and_dispose([](Place* place) { place->task.system().scheduler.wake(place->task); });
}

}  // namespace timersim
