// One problem, as a sheet to fill in and as worked answers. The answers come from the model.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tools/classroom/quiz/topics.h"

namespace timersim {

inline constexpr std::string_view kDirectionsOfAnswers =
    "These are the answers. The whole run is told below them.";

class Quiz {
 public:
  // For each line of the problem, what goes in each of its blanks.
  using Answers = std::vector<std::vector<std::string>>;

  Quiz(const Topic& topic, int64_t seed);

  // They start with the `quiz` setting.
  const std::vector<Problem::Line>& lines() const { return problem_.lines(); }

  std::string sheet() const;
  // A scenario that passes, with the reasons in comments.
  std::string worked_answers() const;

  Answers solve() const;
  // The scenario alone, one line for each of lines().
  std::string filled_with(const Answers& answers) const;
  // For each line, why it has those answers. Empty for a line that asks nothing.
  std::vector<std::string> reasons(const Answers& answers) const;

 private:
  std::string write(std::string_view directions, const Answers* answers) const;

  Problem problem_;
};

}  // namespace timersim
