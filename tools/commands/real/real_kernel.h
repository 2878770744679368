// Checks, updates and traces scenarios on a real kernel: the host's, or a guest's in QEMU.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/commands/status.h"
#include "tools/views/report.h"
#include "tools/views/trace_writer.h"

namespace timersim {

inline constexpr Duration kHostTolerance = 25_ms;
inline constexpr Duration kGuestTolerance = 1_ms;

// What to do with a scenario.
struct RealJob {
  enum class Kind : uint8_t { check, update, trace };

  Kind kind = Kind::check;
  const Profile* profile = nullptr;  // Take the kernel to be this, and run every file on it.
  Duration tolerance;
  TraceOptions trace;
};

struct RealOptions : RealJob {
  std::optional<std::string> kernel_image;  // Nothing for the host.
};

struct RealResult : RunResult {
  std::string output;  // The trace, or the new text if an update changed the file.
};

// One result for each source. Throws UsageError if a guest cannot be run, or if this build cannot
// use that kind of machine.
std::vector<RealResult> run_on_real_kernel(const std::vector<Source>& sources,
                                           const RealOptions& options);

// main() must call this first. The program also serves as a guest's init, and as what a process
// under test execs. In those roles this does not return.
void take_internal_role(std::span<char*> arguments);

}  // namespace timersim
