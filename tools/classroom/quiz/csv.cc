#include "tools/classroom/quiz/csv.h"

#include <algorithm>
#include <utility>

#include "tools/language/encoding.h"

namespace timersim {
namespace {

std::string with_plain_spaces(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\u00A0";
  std::string plain;
  while (!text.empty()) {
    const size_t length = text.starts_with(kNoBreakSpace) ? kNoBreakSpace.size() : 1;
    const bool is_space = length > 1 || static_cast<uint8_t>(text[0]) <= ' ';
    if (!is_space) plain += text[0];
    if (is_space && !plain.empty() && plain.back() != ' ') plain += ' ';
    text.remove_prefix(length);
  }
  if (plain.ends_with(' ')) plain.pop_back();
  return plain;
}

// A spreadsheet that splits at ';' starts a new cell there, in spite of the quotes.
std::string without_formula(std::string_view text) {
  std::string safe;
  bool at_start = true;
  for (const char c : text) {
    if (at_start && (c == '=' || c == '+' || c == '-' || c == '@')) safe += '\'';
    at_start = c == ';' || (at_start && (c == ' ' || c == '"'));
    safe += c;
  }
  return safe;
}

}  // namespace

CsvTable read_csv(std::string_view text, char separator) {
  CsvTable table;
  CsvRow row;
  std::string cell;
  for (uint32_t at = 0; at <= text.size(); ++at) {
    const char c = at < text.size() ? text[at] : '\n';
    const bool is_quoted = !table.open_quote.empty();
    if (c == '"' && is_quoted) {
      const bool is_doubled = text.substr(at + 1).starts_with('"');
      if (is_doubled) cell += text[++at];
      if (!is_doubled) table.open_quote = {};
    } else if (c == '"' && (cell == "=" || cell.find_first_not_of(' ') == std::string::npos)) {
      cell.clear();  // Some systems write ="007" to keep the zeros.
      table.open_quote = {at, at + 1};
    } else if (is_quoted || (c != separator && c != '\n' && c != '\r')) {
      cell += c;
    } else {
      row.cells.push_back(with_plain_spaces(std::exchange(cell, {})));
      if (c == separator) continue;
      row.where.end = at;
      if (!std::ranges::all_of(row.cells, &std::string::empty)) table.rows.push_back(row);
      row = {{at + 1}};
    }
  }
  return table;
}

std::string csv_row(const std::vector<std::string>& cells) {
  std::string row;
  for (const std::string& cell : cells) {
    const std::string text = without_formula(printable(with_plain_spaces(cell)));
    const bool needs_quotes = text.find_first_of(",;\"") != std::string::npos;
    if (needs_quotes) row += '"';
    for (const char c : text) row.append(c == '"' ? 2 : 1, c);
    row += needs_quotes ? "\"," : ",";
  }
  row.back() = '\n';
  return row;
}

}  // namespace timersim
