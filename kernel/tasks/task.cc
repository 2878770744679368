#include "kernel/tasks/task.h"

#include <utility>

#include "kernel/system.h"

namespace timersim {

Task::Task(Tid its_id, ThreadGroup& its_group)
    : Thread(its_id, its_group, its_group.system.timeline.tick()),
      its_system(its_group.system),
      sched(*this, its_group.system.timeline.exact()),
      timer_slack(its_system.config.slack),
      default_timer_slack(timer_slack) {}

void Task::set_running(bool runs) {
  running = runs;
  for (CpuAccount* account : {&cpu, &process.cpu}) {
    runs ? account->start(sched.mode, system().now()) : account->stop(sched.mode, system().now());
  }
  if (runs) {
    group().running.emplace(id, this);
  } else {
    group().running.erase(id);
  }
  cpu_clocks.plan_checks();
  group().cpu_clocks.plan_checks();
}

void Task::begin(const Activity& next) {
  activity = next;
  call.reset();
  system().scheduler.wake(*this);
}

void Task::block_in(std::unique_ptr<BlockingCall> next) {
  if (const Progress result = next->attempt()) return begin(Returning{*result});
  begin(Calling{});
  call = std::move(next);
}

ThreadGroup::ThreadGroup(Pid its_id, System& its_system)
    : Process(its_id, its_system.signals, its_system.timeline.tick()),
      system(its_system),
      timer_ids(static_cast<int>(its_system.profile.first_timer_id)) {}

}  // namespace timersim
