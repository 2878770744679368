// `run` on the model: checks a scenario, updates its expectations, or marks a quiz sheet.
#pragma once

#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/profile.h"
#include "tools/commands/run_limits.h"
#include "tools/commands/status.h"
#include "tools/views/report.h"

namespace timersim {

struct CheckOptions {
  std::vector<const Profile*> profiles;  // If empty, those that the file names.
  RunLimits limits;
  bool update = false;
  bool portability = false;  // Warn where a run depends on something that POSIX leaves open.
};

struct CheckedFile {
  std::vector<RunResult> results;  // One for each profile, or a single one if the file is wrong.
  // Set if an update changed the file. The results are then those of this text.
  std::optional<std::string> updated_text;
};

CheckedFile check_source(const Source& source, const CheckOptions& options);

// The default comes first.
const std::vector<std::string>& report_formats();

// Writes the report on all the files. The text format gives only the totals here, because
// write_text_result() shows each result as it comes in.
ExitCode finish_report(std::span<const RunResult> results, std::string_view format,
                       std::ostream& out);

}  // namespace timersim
