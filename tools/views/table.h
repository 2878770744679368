// Text in columns.
#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace timersim {

using TableRow = std::vector<std::string>;

// Each column is as wide as its widest cell. A row's last cell does not count, so a row of one
// cell can run across the table.
void write_table(std::ostream& out, const std::vector<TableRow>& rows);

}  // namespace timersim
