// Tables as spreadsheets save and open them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/language/source.h"

namespace timersim {

struct CsvRow {
  Span where;
  std::vector<std::string> cells;  // Trimmed, with one space for each run of white space.
};

struct CsvTable {
  std::vector<CsvRow> rows;  // Without the empty ones.
  Span open_quote;           // Empty unless a quote is never closed.
};

CsvTable read_csv(std::string_view text, char separator);

// With its line end. No cell can be taken for a formula.
std::string csv_row(const std::vector<std::string>& cells);

}  // namespace timersim
