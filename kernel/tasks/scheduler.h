// Who has a CPU: round robin, with a woken thread joining the back of the queue.
#pragma once

#include <cstdint>

#include "kernel/tasks/blocking_call.h"
#include "kernel/time/clock.h"
#include "proc/cpu_account.h"
#include "proc/ids.h"
#include "proc/linked_list.h"

namespace timersim {

struct System;
struct Task;

// What the scheduler keeps for each thread.
struct Seat {
  enum class Place : uint8_t {
    asleep,
    queued,     // Waits for a CPU.
    attending,  // Has one, and has something to do at this instant.
    computing,  // Has one, and is using it up.
  };

  // Marks the end of a computation or turn.
  struct Bell : Alarm {
    Bell(Task& its_task, Clock& exact) : Alarm(exact), task(its_task) {}
    void expire() override;

    Task& task;
  };

  Seat(Task& task, Clock& exact) : bell(task, exact) {}

  Place place = Place::asleep;
  Instant turn_began;
  Instant idle_since = Instant::never();
  CpuMode mode = CpuMode::user;  // This and the next two hold while the thread is running.
  Instant running_since;
  Instant work_ends;
  Bell bell;
};

class Scheduler {
 public:
  explicit Scheduler(System& system);

  // Gets the thread attended to, as soon as it has a CPU.
  void wake(Task& task);
  // The same, but a thread that went idle at this very instant carries on with its turn if its CPU
  // is still free. Otherwise every line of a script would cost a trip round the queue.
  void rouse(Task& task);

  // The next thread with something to do now, or null. It stays first until it sleeps or computes.
  // The last free CPU goes to a mere computation only once `time_will_pass`, which leaves room for
  // rouse().
  Task* next(bool time_will_pass);

  // Those with something to do now. The first is the one that next() gave, unless it has since
  // gone to sleep.
  LinkedList<Task>& attending() { return attending_; }

  void sleep(Task& task);
  void idle(Task& task);
  // Lets a thread whose activity is Computing get on with it.
  void compute(Task& task);
  // Stops charging the thread, and takes what it has done off its computation.
  void settle(Task& task);

 private:
  void fill_free_cpus(bool time_will_pass);
  void seat(Task& task);
  void enqueue(Task& task);
  void plan_alarm(Seat& seat);
  Instant end_of_turn(const Seat& seat) const;

  System& system_;
  int64_t free_cpus_;
  LinkedList<Task> queue_;
  LinkedList<Task> attending_;
  LinkedList<Task> computing_;
};

}  // namespace timersim
