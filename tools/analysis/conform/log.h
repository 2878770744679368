// Reads what exported programs printed. docs/export.md describes their lines.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "sim/time.h"

namespace timersim {

struct LogEntry {
  std::string scenario;
  std::string clauses;
  std::string verdict;
  std::string took;  // A digit for each choice among expectations: the alternative that held.
  std::string seen;
  size_t line = 0;
  Duration tolerance;
};

struct Log {
  std::vector<LogEntry> entries;
  size_t planned = 0;  // By the last line such as "1..9" before the first entry.
};

// Takes any bytes, such as a serial console's, and picks out the entries that are whole.
Log read_log(std::string_view bytes);

}  // namespace timersim
