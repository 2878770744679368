// What `run` does with one file.
#pragma once

#include <istream>
#include <string>
#include <vector>

#include "kernel/profile.h"
#include "tools/cli/limit_options.h"
#include "tools/views/report.h"

namespace timersim {

struct CheckOptions {
  std::vector<const Profile*> profiles;  // If empty, those that the file names.
  LimitOptions limits;
  bool update = false;
  bool portability = false;  // Warn where a run depends on something that POSIX leaves open.
};

// One result for each profile, or a single one if the file is wrong.
std::vector<RunResult> check_file(const std::string& path, std::istream& standard_input,
                                  const CheckOptions& options);

}  // namespace timersim
