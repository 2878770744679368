#include "tools/views/table.h"

#include <algorithm>

#include "tools/language/encoding.h"

namespace timersim {

void add_stacked_cells(std::vector<TableRow>& table, const std::vector<TableRow>& cells) {
  const size_t height = std::ranges::max(cells, {}, &TableRow::size).size();
  for (size_t part = 0; part < height; ++part) {
    TableRow& line = table.emplace_back(TableRow{""});
    for (const TableRow& cell : cells) {
      line.push_back(part < cell.size() ? cell[part] : part == 0 ? "(nothing)" : "");
    }
  }
}

void write_table(std::ostream& out, const std::vector<TableRow>& rows) {
  constexpr size_t kGap = 2;
  std::vector<size_t> widths;
  for (const TableRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i + 1 < row.size(); ++i) {
      widths[i] = std::max(widths[i], character_count(printable(row[i])));
    }
  }
  for (const TableRow& row : rows) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string cell = printable(row[i]);
      line += cell;
      if (i + 1 < row.size()) line.append(widths[i] + kGap - character_count(cell), ' ');
    }
    out << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
  }
}

}  // namespace timersim
