// Replaces on_guest.cc on platforms other than Linux x86-64.
#include "tools/commands/real/machines.h"

namespace timersim {
namespace {

constexpr const char* kNoGuests =
    "this build of timersim cannot run scenarios in QEMU: that needs Linux on x86-64";

}  // namespace

std::vector<RealResult> run_on_guest(const std::vector<Source>& /*sources*/, const RealJob& /*job*/,
                                     const std::string& /*kernel_image*/) {
  throw UsageError{kNoGuests};
}

std::string run_program_on_guest(const std::string& /*program*/,
                                 const std::string& /*kernel_image*/) {
  throw UsageError{kNoGuests};
}

void serve_guest_jobs() {}

}  // namespace timersim
