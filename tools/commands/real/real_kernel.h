// Checks, updates and traces scenarios on a real kernel: the host's, or a guest's in QEMU.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/commands/status.h"
#include "tools/language/profile_file.h"
#include "tools/views/report.h"
#include "tools/views/trace_writer.h"

namespace timersim {

inline constexpr Duration kHostTolerance = 25_ms;
inline constexpr Duration kGuestTolerance = 1_ms;

// What to do with a scenario.
struct RealJob {
  enum class Kind : uint8_t {
    check,
    update,
    trace,
    observe,  // Gives its Sightings.
    // These two take no scenario, and give a profile file.
    detect,    // Of all that can be measured.
    identify,  // Of what the other jobs hold the kernel to.
  };

  Kind kind = Kind::check;
  const Profile* profile = nullptr;  // Take the kernel to be this, unmeasured, and run every file.
  Duration tolerance;
  TraceOptions trace;
};

struct RealOptions : RealJob {
  std::optional<std::string> kernel_image;  // Nothing for the host.
};

struct RealResult : RunResult {
  std::string output;  // What the job gives. For an update, the new text if it is changed.
};

// One result for each source. Throws UsageError if a guest cannot be run, or if this build cannot
// use that kind of machine.
std::vector<RealResult> run_on_real_kernel(const std::vector<Source>& sources,
                                           const RealOptions& options);

// Measures the kernel, and gives the text of a profile file. Both throw as above.
std::string detect_profile(RealOptions options);
// The profile that the kernel is held to when none is given.
OwnedProfile identify_kernel(RealOptions options);

// main() must call this first. The program also serves as a guest's init, and as what a process
// under test execs. In those roles this does not return.
void take_internal_role(std::span<char*> arguments);

}  // namespace timersim
