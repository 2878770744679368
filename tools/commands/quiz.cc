#include "tools/commands/quiz.h"

#include <map>

#include "tools/classroom/quiz/quiz.h"
#include "tools/commands/document.h"

namespace timersim {
namespace {

const Topic& chosen_topic(const QuizOptions& options) {
  const Topic* const topic = options.topic ? find_topic(*options.topic) : &topic_for(options.seed);
  if (topic == nullptr) throw UsageError{unknown_topic(*options.topic)};
  return *topic;
}

}  // namespace

std::string make_quiz(const QuizOptions& options) {
  const Quiz quiz(chosen_topic(options), options.seed);
  return options.answers ? quiz.worked_answers() : quiz.sheet();
}

OrMistakes<Assignment> make_assignment(const Source& roster, const QuizOptions& options) {
  const Topic& topic = chosen_topic(options);
  const auto students = read_roster(roster);
  if (!students) return tl::unexpected(describe_mistakes(roster, students.error()));
  return Assignment{*students, &topic, options.seed};
}

std::vector<StudentSheet> make_sheets(const Assignment& assignment, bool answers) {
  std::map<std::string, int> uses;
  for (const Student& student : assignment.students) ++uses[student.file_stem()];
  std::vector<StudentSheet> sheets;
  for (const Student& student : assignment.students) {
    const int64_t seed = student.seed(assignment.seed);
    const std::string stem = student.file_stem();
    sheets.push_back(
        {uses[stem] == 1 ? stem + ".tsim" : fmt::format("{}.{}.tsim", stem, seed),
         fmt::format("# Name: {}\n#\n{}", student.title(),
                     make_quiz({seed, std::string(assignment.topic->name), answers}))});
  }
  return sheets;
}

}  // namespace timersim
