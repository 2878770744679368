// A job and its scenario as the text that goes into a guest, with the profile files that they need.
#pragma once

#include <string>

#include "tools/commands/real/real_kernel.h"
#include "tools/language/profile_file.h"

namespace timersim {

struct GuestJob {
  RealJob job;
  Source source;
  OwnedProfile profile;  // What job.profile points to.
};

std::string write_guest_job(const RealJob& job, const Source& source);
GuestJob read_guest_job(const std::string& text);

}  // namespace timersim
