// Lets a run take another schedule than the default. explore/ has the one that does.
#pragma once

#include "kernel/choices.h"

namespace timersim::exec {

struct Thread;
class World;

// It answers the model's questions, and has its say at each end of a thread's own code. A steered
// program gets no vDSO, so that it can also be held up at each clock reading.
class Steering : public Chooser {
 public:
  virtual void on_start(World& world) = 0;
  virtual void on_trace(const TraceEvent& event) = 0;
  // True if the thread's turn is over. It gets another when the model next resumes it.
  virtual bool before_own_code(Thread& thread) = 0;
  virtual bool before_call(Thread& thread) = 0;
  // Comes before each upcall is handled. It may end the run, by throwing CannotRun.
  virtual void check_limits() = 0;
  virtual void on_deadlock() = 0;
};

}  // namespace timersim::exec
