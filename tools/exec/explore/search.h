// Looks for a schedule under which a program ends differently, and cuts it down.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>

#include "tools/exec/explore/trial.h"

namespace timersim::exec {

struct SearchLimits {
  // Without a number, the search also ends after some seconds of real time.
  std::optional<int64_t> runs;
  Duration delay = Duration::max();  // In one run, in all.
  size_t jobs = 1;
  bool compares_output = false;
};

enum class Stage : uint8_t { one_change, one_between_instructions, two_changes, random };

struct Findings {
  struct Tally {
    int64_t tried = 0;
    int64_t known = 0;  // 0 for the random stage.
  };

  Trial plain;
  RunLimits limits;               // For any other run.
  bool skips_loops = false;       // As in Plan.
  std::optional<Trial> breaking;  // After cutting down.
  // The plain run once more, if that ended differently. Nothing else then counts.
  std::optional<Trial> other_plain;

  int64_t runs = 0;  // Up to the first that differed.
  std::array<Tally, 4> stages;
  Duration longest_delay;
  int64_t abandoned = 0;
  int64_t unconfirmed = 0;  // They differed, but not when run again by themselves.
};

// `on_progress` comes after each run. Throws CannotRun.
Findings search_schedules(const Program& program, SharedInput& input, const SearchLimits& limits,
                          const std::function<void(Stage, const Findings&)>& on_progress);

}  // namespace timersim::exec
