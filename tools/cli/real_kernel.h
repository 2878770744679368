// Has jobs done on a real kernel: this one, or one in QEMU.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/cli/command.h"
#include "tools/cli/real_job.h"

namespace timersim {

inline constexpr Duration kHostTolerance = 25_ms;
inline constexpr Duration kGuestTolerance = 1_ms;

struct RealOptions : RealJob {
  std::optional<std::string> kernel_image;  // Nothing for the host.
};

// From --on, --kernel, --profile, --tolerance and --update.
RealOptions real_options(const Arguments& arguments, Duration usual_tolerance);

// One result for each source, on the kernel's profile. Throws UsageError if a guest cannot be run.
std::vector<RealResult> run_on_real_kernel(const std::vector<Source>& sources,
                                           const RealOptions& options);

// The same for files, which it rewrites if that is the job.
std::vector<RunResult> check_files_on_real_kernel(std::span<const std::string> paths,
                                                  std::istream& standard_input,
                                                  const RealOptions& options);

// The guest's side of it.
std::string answer_in_guest(const std::string& text);

}  // namespace timersim
