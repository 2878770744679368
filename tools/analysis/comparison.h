// Runs one file on several profiles, and finds where and why they differ.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "kernel/rules.h"
#include "tools/analysis/assumptions.h"
#include "tools/analysis/observed_run.h"

namespace timersim {

struct Differences {
  using Cell = Happening::Cell;

  // Profiles on which everything happened alike.
  struct Column {
    std::vector<const Profile*> profiles;
    // The first row on which it differs from the first column, and the fewest rules of its first
    // profile that give that column's first profile the same cell.
    size_t first_difference = 0;
    std::vector<const RuleInfo*> causes;
  };

  // One return of a call, or a thread's nth event.
  struct Row {
    size_t line = 0;  // 0 for an event.
    std::string subject;
    std::vector<Cell> cells;  // By column.
  };

  std::vector<Column> columns;
  std::vector<Row> rows;  // Only those with a difference, in the order they happened.
};

// Every difference, however small.
struct Comparison : Differences {
  // Without a signal's incidental fields, and times that are off by up to two ticks or a tenth. A
  // column's cells are then those of its first profile.
  Differences in_kind;
  // For each profile, in the order given, the assumed rules that its run depends on.
  std::vector<std::pair<const Profile*, Assumptions>> assumptions;
  bool cut_short = false;  // Some run reached the limit on steps.
};

// The source must parse on every profile.
Comparison compare(const Source& source, const std::vector<const Profile*>& profiles,
                   const SetLimits& set_limits);

}  // namespace timersim
