// Builds exported programs with the host's C compiler, and runs them here or in a guest.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "tools/commands/real/real_kernel.h"
#include "tools/views/export/export.h"

namespace timersim {

// Gives their log. The environment's CC, CFLAGS, LDFLAGS and TS_LAUNCHER apply. Only in a guest may
// they set the clock. Throws UsageError if nothing can be built.
std::string run_exported(const std::vector<TextFile>& files, const RealOptions& options,
                         std::ostream& progress);

}  // namespace timersim
