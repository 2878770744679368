// The trace page's tables of the kernel's state. Each cell holds its text for every step of a run.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "tools/views/story/story.h"

namespace timersim {

struct StateTable {
  struct Entry {
    size_t from_step;
    std::string text;
  };
  using Cell = std::vector<Entry>;  // In order, and empty before the first.

  // It is shown while its first cell has text.
  struct Row {
    std::string name;
    std::vector<Cell> cells;
  };

  std::vector<std::string_view> headings;  // The first is over the names.
  std::vector<Row> rows;
};

// Timers, pending signals, threads and processes.
std::vector<StateTable> state_tables(const Story& story);

}  // namespace timersim
