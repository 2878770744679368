// `explore`: every outcome that a system permits a scenario.
#pragma once

#include <cstdint>
#include <optional>
#include <ostream>
#include <string>

#include "tools/analysis/explore/search.h"
#include "tools/commands/run_limits.h"
#include "tools/commands/status.h"

namespace timersim {

struct ExploreOptions {
  const Profile* profile = nullptr;  // If null, each that the file names.
  std::string profile_word;          // How a saved file is to name it, if not by its name.
  std::optional<Duration> delay;     // By default none, or for a margin an hour.
  bool finds_margin = false;
  bool saves = false;
  int64_t max_runs = kUsualMaxRuns;
  RunLimits limits;
};

struct Explored {
  ExitCode status = ExitCode::ok;  // It fails if the file can break, or the search was cut short.
  // If it was asked for and the file can break: that run as a scenario, or why it cannot be one.
  std::optional<tl::expected<std::string, std::string>> saved;
};

OrMistakes<Explored> explore_source(const Source& source, const ExploreOptions& options,
                                    std::ostream& out);

}  // namespace timersim
