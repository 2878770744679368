// Replaces on_host.cc on systems other than Linux.
#include "tools/commands/real/machines.h"

namespace timersim {

std::vector<RealResult> run_on_this_kernel(const std::vector<Source>& /*sources*/,
                                           const RealJob& /*job*/, bool /*is_guest*/) {
  throw UsageError{
      "this build of timersim cannot run scenarios on the host's kernel: that needs Linux"};
}

void resume_process_under_test(std::span<char*> /*arguments*/) {}

}  // namespace timersim
