// Text in columns.
#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace timersim {

using TableRow = std::vector<std::string>;

// Adds a cell to each column but the first. A cell's parts go one below another, which keeps ten
// columns narrow enough to read.
void add_stacked_cells(std::vector<TableRow>& table, const std::vector<TableRow>& cells);

// Each column is as wide as its widest cell. A row's last cell does not count, so a row of one
// cell can run across the table.
void write_table(std::ostream& out, const std::vector<TableRow>& rows);

}  // namespace timersim
