// Takes a thread through its own code one instruction at a time.
#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "tools/exec/source/mappings.h"
#include "tools/exec/world.h"

namespace timersim::exec {

// Calls `goes_on` before each instruction, with its address and mark, until that gives false. It
// also ends at a fault, or at a system call that the tracer must see.
void step_through(Tracee& tracee, const std::function<bool(Address, int64_t mark)>& goes_on);

// Whose code is at each address of a process.
class CodeMap {
 public:
  enum class Owner : uint8_t { program, library, dynamic_linker };

  explicit CodeMap(const Tracee& tracee);
  Owner owner_of(Address address) const;

 private:
  std::vector<std::pair<Mapping, Owner>> parts_;
};

// What could come between two of a thread's instructions.
struct Interruptions {
  bool has_timer = false;  // One of its process's is armed.
  bool by_delay = false;   // Another thread or a handler, if the thread is held up.
  Duration by_cpu_time;    // A CPU timer's handler, within this much. 0 if there is none.
};
Interruptions interruptions_of(const World& world, const Thread& thread);

}  // namespace timersim::exec
