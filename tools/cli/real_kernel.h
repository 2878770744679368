// Checks scenarios on a real kernel: this one, or one in QEMU.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/cli/command.h"
#include "tools/views/report.h"

namespace timersim {

inline constexpr Duration kHostTolerance = 25_ms;
inline constexpr Duration kGuestTolerance = 1_ms;

struct RealOptions {
  const Profile* profile = nullptr;  // Take the kernel to be this, and run every file on it.
  Duration tolerance;
  std::optional<std::string> kernel_image;  // Nothing for the host.
};

// From --on, --kernel, --profile and --tolerance.
RealOptions real_options(const Arguments& arguments, Duration usual_tolerance);

// One result for each source, on the kernel's profile. Throws UsageError if a guest cannot be run.
std::vector<RunResult> check_on_real_kernel(const std::vector<Source>& sources,
                                            const RealOptions& options);

// The guest's side of that.
std::string answer_in_guest(const std::string& job);

}  // namespace timersim
