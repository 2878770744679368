// `quiz`: a generated exercise, for one student or for a class. check_source() marks one sheet,
// and a Gradebook those of a class.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/classroom/quiz/gradebook.h"
#include "tools/commands/status.h"

namespace timersim {

struct QuizOptions {
  int64_t seed = 0;                  // Not negative.
  std::optional<std::string> topic;  // If there is none, the seed chooses it.
  bool answers = false;              // Give the worked answers, not the sheet.
};

// These two throw UsageError for an unknown topic.
std::string make_quiz(const QuizOptions& options);
OrMistakes<Assignment> make_assignment(const Source& roster, const QuizOptions& options);

struct StudentSheet {
  std::string file_name;  // No two are alike.
  std::string text;
};

std::vector<StudentSheet> make_sheets(const Assignment& assignment, bool answers);

}  // namespace timersim
