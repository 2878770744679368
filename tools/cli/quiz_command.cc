#include <random>

#include "tools/classroom/quiz/topics.h"
#include "tools/cli/command.h"
#include "tools/commands/quiz.h"
#include "tools/language/tokens.h"

namespace timersim {
namespace {

// Short enough to write on a board.
int64_t any_seed() { return std::random_device()() % 100'000; }

ExitCode quiz(const Arguments& arguments, Console& console) {
  if (!arguments.operands.empty()) {
    throw UsageError{"quiz takes only options, not " + in_quotes(arguments.operands.front()) +
                     "; to have a sheet marked, give it to 'timersim run'"};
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
      "generate an exercise: a scenario whose results you predict",
      {
          {"seed", "N", "which problem; the same seed always gives the same (default: any)"},
          {"topic", "TOPIC", topic_help()},
          {"answers", "", "give the worked answers, not the sheet"},
      },
      "  timersim quiz --seed 7 --topic overruns > sheet.tsim\n"
      "  timersim run sheet.tsim\n"
      "  timersim quiz --seed 7 --topic overruns --answers\n",
      quiz,
  };
}

}  // namespace timersim
