// Who has a CPU: round robin, with a woken thread joining the back of the run queue.
#pragma once

#include <boost/intrusive/list.hpp>
#include <cstdint>
#include <vector>

#include "kernel/time/clock.h"
#include "proc/cpu_account.h"

namespace timersim {

struct System;
struct Task;

// What the scheduler keeps for each thread.
struct SchedEntity {
  enum class State : uint8_t {
    sleeping,
    runnable,    // On the run queue, waiting for a CPU.
    dispatched,  // Has a CPU, and something to do on it that takes no time.
    computing,   // Has a CPU, and is using up time on it.
    held_up,     // Has no CPU, and cannot be woken. See choices.h.
  };

  // Expires when the thread's computation, its timeslice or its hold-up ends.
  struct TimesliceTimer : KernelTimer {
    TimesliceTimer(Task& its_task, Clock& exact) : KernelTimer(exact), task(its_task) {}
    void expire() override;

    Task& task;
  };

  SchedEntity(Task& task, Clock& exact) : timeslice_timer(task, exact) {}

  State state = State::sleeping;
  bool is_at_choice_point = false;  // It has woken or yielded since a Chooser was last asked.
  bool was_held_up = false;
  Instant timeslice_began;
  Instant idle_since = Instant::never();
  CpuMode mode = CpuMode::user;  // This and the next two hold while the thread is computing.
  Instant running_since;
  Instant work_ends;
  TimesliceTimer timeslice_timer;
};

// A thread that is not sleeping or held up is on one of the scheduler's lists.
using SchedulerHook =
    boost::intrusive::list_base_hook<boost::intrusive::tag<SchedEntity>,
                                     boost::intrusive::link_mode<boost::intrusive::normal_link>>;

class Scheduler {
 public:
  explicit Scheduler(System& system);

  // Has pick_next() give the thread, as soon as it has a CPU.
  void wake(Task& task);
  // The same, but a thread that went idle at this very instant carries on with its timeslice if its
  // CPU is still free. Otherwise every line of a script would cost a trip round the run queue.
  void rouse(Task& task);

  // The next thread with something to do now, or null. It stays first until it sleeps or computes.
  // The last free CPU goes to a mere computation only once `time_will_pass`, which leaves room for
  // rouse().
  Task* pick_next(bool time_will_pass);
  // The thread that pick_next() gave, unless it has since gone to sleep. May be null.
  Task* current();

  void sleep(Task& task);
  void idle(Task& task);
  // Lets a thread whose activity is Computing get on with it, unless it must be preempted.
  void compute(Task& task);
  // Stops charging the thread CPU time, and takes what it has done off its computation.
  void stop_charging(Task& task);

  // For ChoicePoints. The threads that pick_next() could give, in its order.
  std::vector<Task*> dispatched();
  void put_first(Task& task);
  void hold_up(Task& task, Duration length);

 private:
  using TaskList = boost::intrusive::list<Task, boost::intrusive::base_hook<SchedulerHook>,
                                          boost::intrusive::constant_time_size<false>>;

  void fill_free_cpus(bool time_will_pass);
  void dispatch(Task& task);
  void enqueue(Task& task);
  void start_timeslice_timer(SchedEntity& sched);
  Instant end_of_timeslice(const SchedEntity& sched) const;

  System& system_;
  int64_t free_cpus_;
  TaskList run_queue_;
  TaskList dispatched_;
  TaskList computing_;
};

}  // namespace timersim
