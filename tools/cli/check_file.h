// What `run` does with one file.
#pragma once

#include <cstdint>
#include <istream>
#include <optional>
#include <string>
#include <vector>

#include "kernel/profile.h"
#include "tools/runner/checker.h"
#include "tools/views/report.h"

namespace timersim {

// The limit on steps where every event is kept or shown, which costs far more than a step does.
inline constexpr int64_t kMaxStepsWhenRecording = 2'000'000;

struct CheckOptions {
  std::vector<const Profile*> profiles;  // If empty, those that the file names.
  std::optional<int64_t> max_steps;
  bool update = false;
  bool portability = false;  // Warn where a run depends on something that POSIX leaves open.
};

Diagnostic describe_failure(const Source& source, Failure failure);

// One result for each profile, or a single one if the file is wrong.
std::vector<RunResult> check_file(const std::string& path, std::istream& standard_input,
                                  const CheckOptions& options);

}  // namespace timersim
