// Reads files, has them checked, and writes back those that were updated.
#pragma once

#include <istream>
#include <span>
#include <string>
#include <vector>

#include "tools/commands/check.h"
#include "tools/commands/real/real_kernel.h"

namespace timersim {

// On the model. One result for each profile, or a single one if the file is wrong.
std::vector<RunResult> check_file(const std::string& path, std::istream& standard_input,
                                  const CheckOptions& options);

// One result for each file. It takes many, so that a guest need not boot for each.
std::vector<RunResult> check_files_on_real_kernel(std::span<const std::string> paths,
                                                  std::istream& standard_input,
                                                  const RealOptions& options);

}  // namespace timersim
