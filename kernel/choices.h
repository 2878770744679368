// Where a system may go either way, the kernel asks a Chooser. Exploring a scenario, exploring a
// program and replaying a run are three Choosers. With none attached, every answer is the default.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "proc/ids.h"
#include "proc/signal.h"
#include "sim/trace.h"

namespace timersim {

enum class ChoiceKind : uint8_t {
  // Choices among candidates.
  expiry,  // Which of the timers and time-outs that are due together expires next.
  taker,   // Which of the threads that do not block a process's signal is woken for it.
  thread,  // Which of the threads that have a CPU takes the next step.
  signal,  // Which pending signal a thread takes. Real-time signals keep their order.
  // Delays.
  hold,  // A thread is held up: after a wake-up, or at Kernel::yield.
  late,  // A timer or time-out expires late.
};

constexpr bool is_delay(ChoiceKind kind) { return kind >= ChoiceKind::hold; }

// Something that may go first, or be delayed.
struct Candidate {
  enum class Kind : uint8_t {
    thread,         // thread; for a taker, the signal too
    signal,         // signal; thread: the one that takes it
    timer,          // timer
    timeout,        // thread
    cpu_event,      // A tick that checks CPU timers, or the end of a thread's timeslice or hold-up.
    woken_threads,  // They run before the rest of what is due expires.
  };

  Kind kind = Kind::thread;
  Tid thread{};
  TimerRef timer;
  Signal signal = 0;
};

struct Choice {
  ChoiceKind kind;
  Instant time;
  std::span<const Candidate> candidates;  // Two or more. The first is the default.
};

struct Delay {
  ChoiceKind kind;
  Instant time;
  Candidate subject;
  bool is_repeat = false;  // It has just been put off, so a further delay only adds to that one.
  // Lists when each waiting timer and time-out is due.
  std::function<std::vector<Instant>()> deadlines;
};

// It is asked in the midst of the kernel's work, so it must make no call on the kernel.
class Chooser {
 public:
  virtual ~Chooser() = default;

  // An index into the candidates.
  virtual size_t choose(const Choice& /*choice*/) { return 0; }
  virtual Duration delay(const Delay& /*delay*/) { return {}; }
};

}  // namespace timersim
