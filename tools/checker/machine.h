// Something that can run a scenario's calls. The checker holds the language's rules; a Machine
// only makes calls, runs handlers, lets time pass and says what happened.
#pragma once

#include <optional>
#include <string>
#include <variant>

#include "kernel/snapshot.h"
#include "kernel/upcall.h"
#include "tools/checker/names.h"
#include "tools/checker/outcome.h"
#include "tools/language/scenario.h"

namespace timersim {

// One execution of a call, which a repeat or a handler may execute many times.
struct Invocation {
  const Call* call;
  Tid thread;  // The caller's id at the start: an exec can change it.
  Pid process;
  bool scripted;  // False for a call in a handler.
};

// Comes before anything that the call does.
struct CallStarted {
  Invocation invocation;
};

struct CallReturned {
  Invocation invocation;
  Outcome outcome;
};

// A scripted call will never return: its thread has ended, or a handler has called exec or
// siglongjmp.
struct CallAbandoned {
  Invocation invocation;
  bool by_jump = false;
};

// What an `expect` claims. Deliveries that are tallied, and that no `expect` names, are left out.
struct ThreadEvent {
  Expect::Kind kind;
  Tid thread;  // For a death, the process's first.
  Pid process;
  SignalInfo info;
  Instant time;
};

// A call cannot be made.
struct CallRefused {
  enum class Why : uint8_t { thread_has_ended, name_is_unbound };

  Invocation invocation;
  Why why;
  NameId name{};
};

using Observation = std::variant<Pause, CallStarted, CallReturned, CallAbandoned, CallRefused,
                                 Created, ThreadEvent, ThreadEnded>;

class Machine {
 public:
  virtual ~Machine() = default;

  // Includes every Created that next() has given.
  virtual const Names& names() const = 0;
  // Time since the start of the run.
  virtual Instant now() const = 0;
  // The time that `wait` counts from: now, less the latency that a real machine has added.
  virtual Instant script_time() const { return now(); }
  virtual bool is_alive(Tid thread) const = 0;

  // Has the thread make the call once it is free. Replaces a request that has not started.
  virtual void request(Tid thread, const Call& call) = 0;
  virtual void set_timer_device_fault(bool faulty) = 0;
  // The machine sleeps. now() is that much later when this returns.
  virtual void suspend(Duration length) = 0;
  // Lets time pass, no further than `limit`, until something happens.
  virtual Observation next(Instant limit) = 0;

  // For saying why a wait cannot end. A real kernel gives none.
  virtual std::optional<Snapshot> snapshot() const = 0;
  // The first of the file's `choice` settings that has not come up, or null.
  virtual const ChoiceSetting* unused_choice() const { return nullptr; }
};

}  // namespace timersim
