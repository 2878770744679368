#include "tools/classroom/quiz/gradebook.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>

#include "tools/classroom/quiz/csv.h"
#include "tools/classroom/quiz/marking.h"
#include "tools/classroom/quiz/quiz.h"

namespace timersim {
namespace {

using enum Grade::Status;

constexpr size_t kMostWordsInAlias = 12;
// A shorter number in a path is more likely to be that of a week or an attempt.
constexpr size_t kFewestDigitsInAlias = 4;

// The ways in which a path may name a student, each as its words joined. Course systems put the
// family name first or last.
std::set<std::string> aliases_of(const Student& student) {
  std::set<std::string> aliases;
  const auto add = [&](const std::vector<std::string>& words) {
    const std::string alias = fmt::format("{}", fmt::join(words, ""));
    const bool is_number = alias.find_first_not_of("0123456789") == std::string::npos;
    if (!is_number || alias.size() >= kFewestDigitsInAlias) aliases.insert(alias);
  };
  std::vector<std::string> name = words_in(student.name);
  for (size_t turn = 0; turn < name.size(); ++turn) {
    add(name);
    std::ranges::rotate(name, name.begin() + 1);
  }
  for (const std::string& other : {student.title(), student.id, student.key(), student.username,
                                   student.email.substr(0, student.email.find('@'))}) {
    add(words_in(other));
  }
  return aliases;
}

std::string why_no_sheet(const Source& file) {
  if (file.text().starts_with("{\\rtf")) return "it is rich text, and must be saved as plain text";
  return words_in(file.text()).empty() ? "it is empty" : "it has no 'quiz' line";
}

}  // namespace

std::string_view name_of(Grade::Status status) {
  switch (status) {
    case marked: return "marked";
    case cannot_be_marked: return "cannot be marked";
    case someone_elses: return "someone else's sheet";
    case wrong_sheet: return "wrong sheet";
    case not_a_sheet: return "not a sheet";
    case missing: break;
  }
  return "missing";
}

Gradebook::Gradebook(const Assignment& assignment) : assignment_(assignment) {
  for (const Student& student : assignment.students) {
    by_seed_[student.seed(assignment.seed)] = &student;
    for (const std::string& alias : aliases_of(student)) by_alias_.emplace(alias, &student);
  }
}

// The first name counts, since a course system puts its own before the one that the file had.
const Student* Gradebook::student_named_in(std::string_view text, const Student* likeliest) const {
  const std::vector<std::string> words = words_in(text);
  for (size_t first = 0; first < words.size(); ++first) {
    std::vector<const Student*> longest;
    std::string alias;
    for (size_t i = first; i < std::min(words.size(), first + kMostWordsInAlias); ++i) {
      const auto [from, to] = by_alias_.equal_range(alias += words[i]);
      if (from != to) longest.clear();
      for (auto entry = from; entry != to; ++entry) longest.push_back(entry->second);
    }
    if (longest.size() == 1) return longest.front();
    if (std::ranges::count(longest, likeliest) > 0) return likeliest;
  }
  return nullptr;
}

Grade Gradebook::grade_of(const std::string& path, const Source& file) const {
  const std::optional<SheetId> id = id_of_sheet(file);
  const bool is_set = id && id->topic == assignment_.topic && by_seed_.contains(id->seed);
  const Student* const owner = is_set ? by_seed_.at(id->seed) : nullptr;
  const Student* const signer = student_named_in(name_on_sheet(file), owner);
  const Student* sender = student_named_in(path, owner);
  if (sender == nullptr) sender = signer != nullptr ? signer : owner;

  const auto flag = [&](Grade::Status status, std::string note) {
    return Grade{sender, status, std::nullopt, path, {std::move(note)}};
  };
  if (!is_sheet(file) || file.text().starts_with('{')) return flag(not_a_sheet, why_no_sheet(file));
  if (id && !is_set) {
    return flag(wrong_sheet, fmt::format("its problem, '{} {}', was given to nobody on the roster",
                                         id->topic->name, id->seed));
  }
  if (id && owner != sender) return flag(someone_elses, "it was given to " + owner->title());

  const RunResult result = mark(file);
  Grade grade{sender, result.score ? marked : cannot_be_marked, result.score, path};
  const auto error =
      std::ranges::find(result.diagnostics, Diagnostic::Severity::error, &Diagnostic::severity);
  if (error != result.diagnostics.end())
    grade.notes.push_back(fmt::format("line {}: {}", error->position.line, error->message));
  if (signer != nullptr && signer != sender)
    grade.notes.push_back("the name on it is that of " + signer->title());
  if (file.text().find(kDirectionsOfAnswers) != std::string::npos)
    grade.notes.emplace_back("it was made with --answers");
  return grade;
}

void Gradebook::add(const std::string& path, const tl::expected<Source, std::string>& file) {
  files_.push_back(
      file ? grade_of(path, *file)
           : Grade{
                 student_named_in(path, nullptr), not_a_sheet, std::nullopt, path, {file.error()}});
}

std::vector<Grade> Gradebook::grades() const {
  std::vector<Grade> best_first = files_;
  std::ranges::stable_sort(best_first, {}, [](const Grade& grade) {
    return std::pair(grade.status, grade.score ? -grade.score->right : 0);
  });
  std::vector<Grade> grades;
  grades.reserve(assignment_.students.size());
  for (const Student& student : assignment_.students) grades.push_back({&student});
  for (const Grade& file : best_first) {
    if (file.student == nullptr) {
      grades.push_back(file);
      continue;
    }
    Grade& grade = grades[file.student - assignment_.students.data()];
    if (grade.status == missing) {
      grade = file;
    } else {
      grade.notes.push_back(
          fmt::format("also handed in {} ({})", file.file,
                      file.score ? fmt::format("{} of {}", file.score->right, file.score->total)
                                 : std::string(name_of(file.status))));
    }
  }
  return grades;
}

std::string gradebook_csv(const std::vector<Grade>& grades) {
  std::string csv = csv_row(
      {"Name", "ID", "Username", "Email", "Score", "Out of", "Percent", "Status", "File", "Notes"});
  for (const auto& [student, status, score, file, notes] : grades) {
    const Student who = student != nullptr ? *student : Student{};
    csv += csv_row({who.name, who.id, who.username, who.email,
                    score ? std::to_string(score->right) : "",
                    score ? std::to_string(score->total) : "",
                    score ? fmt::format("{:.1f}", 100.0 * score->right / score->total) : "",
                    std::string(name_of(status)), file, fmt::format("{}", fmt::join(notes, "; "))});
  }
  return csv;
}

}  // namespace timersim
