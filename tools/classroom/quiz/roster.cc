#include "tools/classroom/quiz/roster.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "tools/classroom/quiz/csv.h"
#include "tools/language/encoding.h"
#include "tools/language/tokens.h"

namespace timersim {
namespace {

enum class Column : uint8_t { name, first_name, last_name, id, username, email };
using Columns = std::map<Column, size_t>;

// Headings as their words joined, each with a space on both sides. The earlier is preferred. A
// change here may change a student's key, and so their sheet.
constexpr std::pair<Column, std::string_view> kHeadings[] = {
    {Column::name, " fullname studentname name student displayname sortablename "},
    {Column::first_name, " firstname givenname forename first givennames firstnames vorname "},
    {Column::last_name, " lastname surname familyname last nachname "},
    {Column::id,
     " studentid studentnumber studentno idnumber sisuserid orgdefinedid matriculationnumber "
     "studentidnumber matrikelnummer candidatenumber registrationnumber rollnumber rollno sid uid "
     "userid id "},
    {Column::username, " username sisloginid loginid login netid "},
    {Column::email, " emailaddress email studentemail mail "},
};

// A report may have a title above its headings.
constexpr size_t kMostRowsAboveHeadings = 10;
constexpr size_t kLongestNameInFile = 80;

bool has_digit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

Columns columns_in(const CsvRow& row) {
  Columns columns;
  for (const auto& [column, headings] : kHeadings) {
    size_t best = std::string_view::npos;
    for (size_t i = 0; i < row.cells.size(); ++i) {
      const std::string& cell = row.cells[i];
      const size_t rank = headings.find(fmt::format(" {}{} ", fmt::join(words_in(cell), ""),
                                                    cell.ends_with('#') ? "number" : ""));
      if (rank < best) columns[column] = i;
      best = std::min(best, rank);
    }
  }
  return columns;
}

struct Layout {
  CsvTable table;
  Columns columns;  // Empty if there are no headings.
  size_t first_row = 0;

  // Higher for a likelier reading of the file.
  std::pair<size_t, size_t> fit() const {
    return {columns.size(), first_row < table.rows.size() ? table.rows[first_row].cells.size() : 0};
  }
};

Layout find_layout(std::string_view text) {
  Layout best;
  for (const char separator : {'\t', ';', ','}) {
    Layout layout{read_csv(text, separator)};
    const std::vector<CsvRow>& rows = layout.table.rows;
    if (starts_with_word(text, "sep=")) layout.first_row = 1;
    for (size_t i = 0; i < std::min(rows.size(), kMostRowsAboveHeadings); ++i) {
      Columns columns = columns_in(rows[i]);
      // Lower down, one such word may be somebody's name.
      const bool is_enough =
          i == 0 || columns.size() > 1 || rows[i].cells.size() > rows[0].cells.size();
      if (!is_enough || columns.size() <= layout.columns.size()) continue;
      layout.columns = std::move(columns);
      layout.first_row = i + 1;
    }
    if (separator == '\t' || layout.fit() > best.fit()) best = std::move(layout);
  }
  return best;
}

// Excel's plain CSV is in Windows-1252, which has letters where Latin-1 has control codes.
std::string as_shown(std::string text) {
  constexpr std::pair<std::string_view, std::string_view> kLetters[] = {
      {"\xC2\x8A", "Š"}, {"\xC2\x8C", "Œ"}, {"\xC2\x8E", "Ž"}, {"\xC2\x91", "‘"},
      {"\xC2\x92", "’"}, {"\xC2\x96", "–"}, {"\xC2\x9A", "š"}, {"\xC2\x9C", "œ"},
      {"\xC2\x9E", "ž"}, {"\xC2\x9F", "Ÿ"}};
  for (const auto& [code, letter] : kLetters) {
    for (size_t at = 0; (at = text.find(code, at)) != std::string::npos;)
      text.replace(at, code.size(), letter);
  }
  return printable(text);
}

std::string joined(const std::string& one, const std::string& other) {
  return one + (one.empty() || other.empty() ? "" : " ") + other;
}

Student student_under(const Columns& columns, const CsvRow& row) {
  const auto cell = [&](Column column) {
    const auto found = columns.find(column);
    const bool is_there = found != columns.end() && found->second < row.cells.size();
    return is_there ? as_shown(row.cells[found->second]) : "";
  };
  const std::string first = cell(Column::first_name);
  const std::string last = cell(Column::last_name);
  std::string name = cell(Column::name);
  // Beside one half of a name, "Name" may be the whole or the other half.
  if (!first.empty() && !last.empty()) {
    name = joined(first, last);
  } else if (name.find(first) == std::string::npos) {
    name = joined(first, name);
  } else if (name.find(last) == std::string::npos) {
    name = joined(name, last);
  }
  return {name, cell(Column::id), cell(Column::username), cell(Column::email)};
}

// Without headings, a cell is known by its looks.
Student student_in(const CsvRow& row) {
  Student student;
  for (const std::string& cell : row.cells) {
    const bool is_email = cell.find('@') != std::string::npos;
    if (is_email || has_digit(cell)) {
      std::string& field = is_email ? student.email : student.id;
      if (field.empty()) field = as_shown(cell);
    } else {
      student.name = joined(student.name, as_shown(cell));
    }
  }
  return student;
}

// Canvas adds these rows to an exported gradebook.
bool is_a_student(const Student& student) {
  return !student.title().empty() && student.name != "Points Possible" &&
         student.name != "Student, Test";
}

bool has_unknown_headings(const Layout& layout) {
  const std::vector<CsvRow>& rows = layout.table.rows;
  const auto is_only_a_name = [](const CsvRow& row) {
    const Student student = student_in(row);
    return student.id.empty() && student.email.empty();
  };
  return layout.columns.empty() && rows.size() > layout.first_row + 1 &&
         is_only_a_name(rows[layout.first_row]) &&
         std::none_of(&rows[layout.first_row + 1], rows.data() + rows.size(), is_only_a_name);
}

}  // namespace

std::vector<std::string> words_in(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char c : to_lower(text)) {
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || static_cast<uint8_t>(c) >= 0x80) {
      words.back() += c;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

std::string Student::key() const {
  if (id.empty()) return to_lower(!username.empty() ? username : !email.empty() ? email : name);
  // Saved again as a number, an ID loses its leading zeros and may gain ".0".
  std::string_view text = id;
  if (text.size() > 2 && text.ends_with(".0")) text.remove_suffix(2);
  return to_lower(text.substr(std::min(text.find_first_not_of("#0"), text.size() - 1)));
}

std::string Student::title() const {
  const std::string& other = !id.empty() ? id : !username.empty() ? username : email;
  return name.empty() || other.empty() ? name + other : fmt::format("{} ({})", name, other);
}

int64_t Student::seed(int64_t seed_of_class) const {
  uint64_t hash = 0xCBF2'9CE4'8422'2325;  // FNV-1a.
  for (const char c : fmt::format("{} {}", key(), seed_of_class))
    hash = (hash ^ static_cast<uint8_t>(c)) * 0x100'0000'01B3;
  return static_cast<int64_t>(hash % 1'000'000'000'000);
}

std::string Student::file_stem() const {
  std::string stem;
  for (const std::string& word : words_in(title())) {
    if (stem.size() + word.size() <= kLongestNameInFile) stem += (stem.empty() ? "" : "-") + word;
  }
  return stem.empty() ? "student" : stem;
}

tl::expected<std::vector<Student>, std::vector<Mistake>> read_roster(const Source& roster) {
  const auto refuse = [](Span where, const std::string& why) {
    return tl::unexpected(std::vector{Mistake{where, why}});
  };
  const Layout layout = find_layout(roster.text());
  const auto& [rows, open_quote] = layout.table;
  if (!open_quote.empty()) return refuse(open_quote, "this quote is never closed");
  if (has_unknown_headings(layout)) {
    return refuse(rows[layout.first_row].where,
                  "none of these headings is known: call the columns Name, or First name and Last "
                  "name, and ID, Username or Email");
  }
  std::vector<Student> students;
  std::vector<Mistake> mistakes;
  std::map<std::string, Span> seen;
  for (size_t i = layout.first_row; i < rows.size(); ++i) {
    const Student student =
        layout.columns.empty() ? student_in(rows[i]) : student_under(layout.columns, rows[i]);
    if (!is_a_student(student)) continue;
    const auto [earlier, is_new] = seen.emplace(student.key(), rows[i].where);
    if (!is_new && mistakes.size() < kMaxMistakes) {
      mistakes.push_back(
          {rows[i].where,
           fmt::format("{} is on line {} too: each student needs an ID of their own",
                       in_quotes(student.key()), roster.position_of(earlier->second).line)});
    }
    students.push_back(student);
  }
  if (!mistakes.empty()) return tl::unexpected(mistakes);
  if (students.empty()) return refuse({}, "this roster has no students");
  return students;
}

}  // namespace timersim
