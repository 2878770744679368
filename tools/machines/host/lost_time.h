// Measures the time that a computing thread loses to interrupts, other work and its own handlers.
//
// In the model a computation of 200ms lasts 200ms. On a real machine it lasts longer, by delays
// that are each too short to notice, and so it can meet one more tick than the model's does.
#pragma once

#include <sys/resource.h>

#include <utility>

#include "tools/machines/host/shared_memory.h"

namespace timersim {

// One for each thread. `progress` is the CPU time that the thread has spent on computing itself.
class LostTime {
 public:
  void start(Duration progress) { last_ = mark(progress); }

  // Adds what was lost since the last call. A thread that has slept was stopped, as its script
  // meant it to be, so that stretch does not count.
  void add_to(SharedMemory& memory, Duration progress) {
    const Mark before = std::exchange(last_, mark(progress));
    if (last_.sleeps == before.sleeps) memory.lost_ns += (last_.behind - before.behind).ns();
  }

 private:
  struct Mark {
    Duration behind;
    int64_t sleeps = 0;
  };

  static Mark mark(Duration progress) {
    rusage usage{};
    getrusage(RUSAGE_THREAD, &usage);
    return {read_clock(CLOCK_MONOTONIC) - progress, usage.ru_nvcsw};
  }

  Mark last_;
};

}  // namespace timersim
