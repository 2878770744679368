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

inline constexpr Option kOnOption = {"on", "MACHINE", "sim, the model; host, this kernel; or qemu"};
inline constexpr Option kKernelOption = {"kernel", "IMAGE", "the Linux image that qemu boots"};
inline constexpr Option kToleranceOption = {
    "tolerance", "TIME", "how late a real kernel may be (default: host 25ms, qemu 1ms)"};

struct RealOptions : RealJob {
  std::optional<std::string> kernel_image;  // Nothing for the host.
};

// From --on, --kernel, --profile, --tolerance and --update.
RealOptions real_options(const Arguments& arguments, Duration usual_tolerance);
// The same for a command whose default is the model, where it gives nothing. It refuses the options
// that are for the other kind of machine.
std::optional<RealOptions> real_options_if_asked(const Arguments& arguments);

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
