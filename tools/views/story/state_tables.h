// The kernel's state as tables of text, for the trace page and the prompt. Each cell holds its text
// for every step of a run.
#pragma once

#include <cstddef>
#include <ostream>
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

struct StateTables {
  explicit StateTables(const Story& story);

  std::vector<const StateTable*> all() const { return {&timers, &pending, &threads, &processes}; }

  StateTable timers;
  StateTable pending;
  StateTable threads;
  StateTable processes;
};

// Writes a table as it stands after the last step.
void write_final_state(std::ostream& out, const StateTable& table);

}  // namespace timersim
