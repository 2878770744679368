// Runs an unmodified Linux x86-64 program with its clocks, sleeps, timers and signals served by the
// model. docs/exec.md gives the rules.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "kernel/kernel.h"

namespace timersim {
class TraceWriter;
}

namespace timersim::exec {

class Steering;
class Tracee;

// Exit statuses of timersim's own, as env and timeout have them.
inline constexpr int kCannotGoOn = 125;
inline constexpr int kNotExecutable = 126;
inline constexpr int kNotFound = 127;

// Thrown when the program cannot be started, or can never go on.
struct CannotRun {
  std::string message;
  int status = kCannotGoOn;
};

struct Options {
  bool closed = false;               // Nothing comes from outside, so time never waits for it.
  std::optional<uint64_t> seed;      // Of the program's random bytes. Without one they are real.
  bool measures_computation = true;  // If not, only calls and clock readings take time.
  Steering* steering = nullptr;
  // For the trace: the line of its source from which a thread has made its call, or 0.
  std::function<size_t(Tracee&)> line_of_call;
};

// Whether programs built for Linux can run on it.
bool has_linux_interface(const Profile& profile);

// Gives how the command's first process ended. It shares the caller's descriptors, and none of its
// processes outlives the call. The caller must have no other threads or children. Warnings go to
// `notes`. The trace, if any, is finished however the run ends.
ExitStatus run_program(const std::vector<std::string>& command, KernelConfig config,
                       std::ostream& notes, TraceWriter* trace = nullptr,
                       const Options& options = {});

}  // namespace timersim::exec
