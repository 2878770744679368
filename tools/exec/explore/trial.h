// One run of a program under a schedule.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "tools/exec/exec.h"
#include "tools/exec/explore/proposals.h"
#include "tools/exec/explore/streams.h"

namespace timersim::exec {

class Narrator;

struct Program {
  std::vector<std::string> command;
  KernelConfig config;
  Options options;
};

// Where a run is stopped.
struct RunLimits {
  int64_t calls = std::numeric_limits<int64_t>::max();
  Duration real_cpu_time = Duration::max();
  Duration usual_length;  // In simulated time. A run is endless only once it is well past this.
};

struct Plan {
  // Which points to make proposals for. They are those after the last deviation.
  enum class Surveys : uint8_t { nothing, calls, instructions };

  Schedule schedule;
  RunLimits limits;
  // A loop that computes until a timer fires has no fixed number of rounds. With this it gets a
  // few, and then time passes, so that the run repeats.
  bool skips_loops = false;
  Surveys surveys = Surveys::nothing;
  Duration most_delay = Duration::max();  // In all, with those of the schedule.
};

struct Trial {
  struct Figures {
    Outcome outcome;
    int64_t calls = 0;
    Duration length;
    Duration real_length;
    bool was_measured = false;  // Its computation was, so it may not repeat.
  };

  Figures figures;
  Schedule made;  // The deviations whose points came up, in that order.
  std::vector<Proposal> proposals;
  std::string out;
  std::string err;
  std::string notes;    // timersim's warnings.
  std::string trouble;  // Why the run could not go on, if so.
};

// The caller must have no other threads, and no children that it means to wait for.
Trial run_trial(const Program& program, SharedInput& input, const Plan& plan,
                Narrator* narrator = nullptr, TraceWriter* trace = nullptr);

}  // namespace timersim::exec
