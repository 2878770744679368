#include "tools/commands/real/real_kernel.h"

#include "tools/commands/real/machines.h"

namespace timersim {

std::vector<RealResult> run_on_real_kernel(const std::vector<Source>& sources,
                                           const RealOptions& options) {
  if (options.kernel_image) return run_on_guest(sources, options, *options.kernel_image);
  return run_on_this_kernel(sources, options, /*is_guest=*/false);
}

void take_internal_role(std::span<char*> arguments) {
  resume_process_under_test(arguments);
  serve_guest_jobs();
}

}  // namespace timersim
