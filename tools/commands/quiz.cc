#include "tools/commands/quiz.h"

#include "tools/classroom/quiz/quiz.h"

namespace timersim {

std::string make_quiz(const QuizOptions& options) {
  const Topic* const topic = options.topic ? find_topic(*options.topic) : &topic_for(options.seed);
  if (topic == nullptr) throw UsageError{unknown_topic(*options.topic)};
  const Quiz quiz(*topic, options.seed);
  return options.answers ? quiz.worked_answers() : quiz.sheet();
}

}  // namespace timersim
