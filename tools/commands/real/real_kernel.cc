#include "tools/commands/real/real_kernel.h"

#include <utility>

#include "tools/commands/real/machines.h"

namespace timersim {
namespace {

std::string ask_for_profile(RealOptions options, RealJob::Kind kind) {
  options.kind = kind;
  const RealResult result = run_on_real_kernel({Source("kernel", "")}, options).front();
  if (result.verdict != Verdict::passed) {
    throw UsageError{"cannot measure this kernel: " + result.reason()};
  }
  return result.output;
}

}  // namespace

std::vector<RealResult> run_on_real_kernel(const std::vector<Source>& sources,
                                           const RealOptions& options) {
  if (options.kernel_image) return run_on_guest(sources, options, *options.kernel_image);
  return run_on_this_kernel(sources, options, /*is_guest=*/false);
}

std::string detect_profile(RealOptions options) {
  return ask_for_profile(std::move(options), RealJob::Kind::detect);
}

OwnedProfile identify_kernel(RealOptions options) {
  const std::string text = ask_for_profile(std::move(options), RealJob::Kind::identify);
  return parse_profile_file(Source("kernel", text)).value();
}

void take_internal_role(std::span<char*> arguments) {
  resume_process_under_test(arguments);
  serve_guest_jobs();
}

}  // namespace timersim
