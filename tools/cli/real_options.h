// The options that choose a real kernel.
#pragma once

#include <optional>

#include "tools/cli/command.h"
#include "tools/commands/real/real_kernel.h"

namespace timersim {

inline constexpr Option kOnOption = {"on", "MACHINE",
                                     "sim (the model, the default), host (this kernel) or qemu"};
inline constexpr Option kKernelOption = {"kernel", "IMAGE", "the Linux image that qemu boots"};
inline constexpr Option kToleranceOption = {
    "tolerance", "TIME", "how late a real kernel may be (default: host 25ms, qemu 1ms)"};

// From --on, --kernel, --profile, --tolerance and --update.
RealOptions real_options(const Arguments& arguments, Duration usual_tolerance);
// The same, or nothing if the command is to run on the model. Refuses options that do not apply to
// the chosen machine.
std::optional<RealOptions> real_options_if_asked(const Arguments& arguments);

}  // namespace timersim
