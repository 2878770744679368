// Who has a CPU: round robin, with a woken thread joining the back of the queue.
#pragma once

#include <boost/intrusive/list.hpp>
#include <cstdint>

#include "kernel/blocking_call.h"
#include "kernel/clock.h"
#include "proc/cpu_account.h"
#include "proc/ids.h"

namespace timersim {

struct System;
struct Task;

// What the scheduler keeps for each thread. As an alarm, it marks the end of a computation or turn.
struct Seat
    : Alarm,
      boost::intrusive::list_base_hook<boost::intrusive::link_mode<boost::intrusive::normal_link>> {
  enum class Place : uint8_t {
    asleep,
    queued,     // Waits for a CPU.
    attending,  // Has one, and has something to do at this instant.
    computing,  // Has one, and is using it up.
  };

  Seat(Task& its_task, Clock& exact) : Alarm(exact), task(its_task) {}
  void expire() override;

  Task& task;
  Place place = Place::asleep;
  CpuMode mode = CpuMode::user;  // This and the next two hold while the thread is running.
  Instant running_since;
  Instant work_ends;
  Instant turn_began;
  Instant idle_since = Instant::never();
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

  // The one that next() gave, unless it has since gone to sleep.
  Task* attended() const { return attending_.empty() ? nullptr : &attending_.front().task; }

  void sleep(Task& task);
  void idle(Task& task);
  // Lets a thread whose activity is Computing get on with it.
  void compute(Task& task);
  // Stops charging the thread, and takes what it has done off its computation.
  void settle(Task& task);

 private:
  using Seats = boost::intrusive::list<Seat, boost::intrusive::constant_time_size<false>>;

  void seat(Task& task);
  void enqueue(Task& task);
  void plan_alarm(Seat& seat);
  Instant end_of_turn(const Seat& seat) const;

  System& system_;
  int64_t free_cpus_;
  Seats queue_;
  Seats attending_;
  Seats computing_;
};

}  // namespace timersim
