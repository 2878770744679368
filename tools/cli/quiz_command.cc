#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <random>

#include "tools/classroom/quiz/topics.h"
#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/commands/quiz.h"
#include "tools/language/tokens.h"

namespace timersim {
namespace {

// Short enough to write on a board.
int64_t any_seed() { return std::random_device()() % 100'000; }

bool is_same_file(const std::string& one, const std::string& other) {
  std::error_code one_is_missing;
  return std::filesystem::equivalent(one, other, one_is_missing);
}

ExitCode hand_out(const Assignment& assignment, const Arguments& arguments, Console& console) {
  const std::filesystem::path folder = arguments.text("output").value_or("");
  if (folder.empty()) {
    throw UsageError{"with --roster, give -o FOLDER to make the sheets, or --mark FOLDER"};
  }
  std::vector<StudentSheet> to_write;
  std::vector<Diagnostic> obstacles;
  for (StudentSheet& sheet : make_sheets(assignment, arguments.has("answers"))) {
    const std::filesystem::path path = folder / sheet.file_name;
    std::error_code error;
    if (!exists(symlink_status(path, error))) {
      to_write.push_back(std::move(sheet));
    } else if (const auto old = read_document(path, console.in);
               !old || old->source.text() != sheet.text) {
      obstacles.push_back(Diagnostic::about(
          path, "this file may hold somebody's work, so nothing was written: give another folder"));
    }
  }
  if (!obstacles.empty()) return report_mistakes(console, {obstacles.front()});
  for (const StudentSheet& sheet : to_write) {
    const auto written = write_file(folder / sheet.file_name, sheet.text);
    if (!written) return report_mistakes(console, {written.error()});
  }
  console.out << printable(
      fmt::format("{} written to {}, for {} on the roster. To mark what comes back:\n"
                  "  timersim quiz --roster ROSTER --topic {} --seed {} --mark FOLDER\n",
                  to_write.size(), folder.string(), assignment.students.size(),
                  assignment.topic->name, assignment.seed));
  return ExitCode::ok;
}

std::vector<Grade> mark_folder(const Assignment& assignment, const Arguments& arguments,
                               Console& console) {
  const std::string folder = *arguments.text("mark");
  if (std::error_code error; !std::filesystem::is_directory(folder, error)) {
    throw UsageError{fmt::format("--mark takes a folder, and {} is none{}", in_quotes(folder),
                                 folder.ends_with(".zip") ? ": unpack it first" : "")};
  }
  Gradebook gradebook(assignment);
  for (const std::string& path : files_below(folder)) {
    if (is_same_file(path, *arguments.text("roster")) ||
        is_same_file(path, arguments.text("output").value_or(""))) {
      continue;
    }
    gradebook.add(std::filesystem::path(path).lexically_relative(folder),
                  read_document(path, console.in)
                      .map([](const Document& document) { return document.source; })
                      .map_error([](const Diagnostic& why) { return why.message; }));
  }
  return gradebook.grades();
}

void report_flags(const std::vector<Grade>& grades, std::ostream& out) {
  for (const Grade& grade : grades) {
    if (!grade.needs_a_look()) continue;
    std::vector<std::string> parts = {
        grade.student != nullptr ? grade.student->title() : "nobody on the roster", grade.file,
        std::string(name_of(grade.status)), fmt::format("{}", fmt::join(grade.notes, "; "))};
    std::erase(parts, "");
    out << printable(fmt::format("{}\n", fmt::join(parts, ": ")));
  }
  const auto marked = std::ranges::count(grades, Grade::Status::marked, &Grade::status);
  out << fmt::format("{} marked, {} to look at\n", marked,
                     std::ranges::count_if(grades, &Grade::needs_a_look));
  if (marked == 0 && std::ranges::count(grades, Grade::Status::wrong_sheet, &Grade::status) > 0)
    out << "Give the --topic and --seed that the sheets were made with.\n";
}

ExitCode mark_class(const Assignment& assignment, const Arguments& arguments, Console& console) {
  if (arguments.has("answers")) throw UsageError{"--answers does not go with --mark"};
  const std::optional<std::string> output = arguments.text("output");
  // With a byte-order mark, or Excel would garble the names that are not ASCII.
  const Encoding encoding{.has_mark = true};
  if (std::error_code error; output && std::filesystem::is_regular_file(*output, error)) {
    const auto old = read_document(*output, console.in);
    const bool is_spare =
        old && (old->source.text().empty() || old->source.text().starts_with(gradebook_csv({})));
    if (!is_spare || is_same_file(*output, *arguments.text("roster"))) {
      throw UsageError{"the gradebook would replace " + in_quotes(*output) + ": give another file"};
    }
  }
  const std::vector<Grade> grades = mark_folder(assignment, arguments, console);
  if (!output) {
    console.out << gradebook_csv(grades);
  } else if (const auto written = write_file(*output, encode(gradebook_csv(grades), encoding));
             !written) {
    return report_mistakes(console, {written.error()});
  }
  report_flags(grades, output ? console.out : console.err);
  return std::ranges::any_of(grades, &Grade::needs_a_look) ? ExitCode::failed : ExitCode::ok;
}

ExitCode quiz_for_class(const Arguments& arguments, Console& console) {
  const std::string path = *arguments.text("roster");
  auto roster = read_document(path, console.in);
  if (!roster) {
    if (path.ends_with(".xlsx") || path.ends_with(".xls") || path.ends_with(".ods"))
      roster.error().notes.emplace_back("save the roster as CSV");
    return report_mistakes(console, {roster.error()});
  }
  const auto assignment = make_assignment(
      roster->source, {arguments.whole_number("seed").value_or(0), arguments.text("topic")});
  if (!assignment) return report_mistakes(console, assignment.error());
  return (arguments.has("mark") ? mark_class : hand_out)(*assignment, arguments, console);
}

ExitCode quiz(const Arguments& arguments, Console& console) {
  if (!arguments.operands.empty()) {
    throw UsageError{"quiz takes only options, not " + in_quotes(arguments.operands.front()) +
                     "; to have a sheet marked, give it to 'timersim run'"};
  }
  if (arguments.has("roster")) return quiz_for_class(arguments, console);
  if (arguments.has("mark") || arguments.has("output")) {
    throw UsageError{"--mark and -o need the class's --roster"};
  }
  const std::optional<int64_t> given = arguments.whole_number("seed");
  if (arguments.has("answers") && !given) {
    throw UsageError{"--answers needs the --seed and --topic of a sheet: see its 'quiz' line"};
  }
  console.out << make_quiz(
      {given ? *given : any_seed(), arguments.text("topic"), arguments.has("answers")});
  return ExitCode::ok;
}

std::string_view topic_help() {
  static const std::string help = "one of: " + list_of_topics();
  return help;
}

}  // namespace

Command quiz_command() {
  return {
      "quiz",
      "",
      "generate an exercise, or set and mark exercises for a class",
      {
          {"seed", "N", "which problem; the same seed always gives the same (default: any)"},
          {"topic", "TOPIC", topic_help()},
          {"answers", "", "give the worked answers, not the sheet"},
          {"roster", "FILE", "a class list in CSV; each student has a problem (default seed: 0)"},
          {"mark", "FOLDER", "mark the class's sheets, and print a gradebook in CSV"},
          {"output,o", "PATH", "the folder for the class's sheets, or the file for its gradebook"},
      },
      "  timersim quiz --seed 7 --topic overruns > sheet.tsim\n"
      "  timersim run sheet.tsim\n"
      "  timersim quiz --seed 7 --topic overruns --answers\n"
      "  timersim quiz --roster class.csv --topic overruns -o sheets\n"
      "  timersim quiz --roster class.csv --topic overruns --mark handed-in -o grades.csv\n",
      quiz,
  };
}

}  // namespace timersim
