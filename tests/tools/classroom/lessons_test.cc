// The lessons' exercises, as docs/lessons.md sets them.
#include "tools/commands/lessons.h"

#include <regex>

#include "tests/tools/fixture.h"
#include "tools/cli/files.h"
#include "tools/commands/check.h"

namespace timersim {
namespace {

using testing::HasSubstr;
using testing::Not;

class Lessons : public testing::Test {
 protected:
  const Exercise& exercise(int lesson) const { return lessons_.at(lesson - 1).exercises.at(0); }
  std::string scenario(int lesson) const { return read_file(lessons_.at(lesson - 1).file); }
  std::string solution(int lesson) const {
    return solution_of(exercise(lesson), scenario(lesson)).value_or("");
  }

  static std::string objection(const Exercise& exercise, const std::string& attempt) {
    const RunResult result = check_exercise(exercise, Source("mine.tsim", attempt));
    return result.verdict == Verdict::passed ? "" : "refused: " + result.details();
  }
  static std::string replaced(const std::string& text, const char* pattern, const char* with) {
    return std::regex_replace(text, std::regex(pattern), with);
  }

  const std::vector<Lesson> lessons_ = read_lessons(read_file("docs/lessons.md"));
};

TEST_F(Lessons, ThePageHasOneForEachScenario) {
  std::vector<std::string> files;
  for (const Lesson& lesson : lessons_) {
    files.push_back(lesson.file);
    EXPECT_EQ(lesson.number, std::ssize(files));
    EXPECT_THAT(lesson.text, HasSubstr(lesson.file));
    EXPECT_FALSE(lesson.exercises.empty()) << lesson.file;
    for (const Exercise& one : lesson.exercises) {
      EXPECT_THAT(lesson.text + one.task + one.answer,
                  testing::AllOf(Not(HasSubstr("<!--")), Not(HasSubstr("details>"))));
    }
  }
  EXPECT_EQ(files, find_scenarios({"scenarios/lessons"}));
  EXPECT_EQ(lessons_.at(3).title, "Drift");
}

TEST_F(Lessons, EachAnswerIsAcceptedForItsOwnExerciseOnly) {
  for (const Lesson& lesson : lessons_) {
    const std::string original = read_file(lesson.file);
    for (const Exercise& one : lesson.exercises) {
      SCOPED_TRACE(lesson.file + ": " + one.task);
      const std::string solved = solution_of(one, original).value_or("the diff does not fit");
      EXPECT_EQ(objection(one, solved), "");
      EXPECT_NE(objection(one, original), "");
      for (const Exercise& other : lesson.exercises) {
        EXPECT_EQ(objection(other, solved).empty(), &other == &one);
      }
    }
  }
}

TEST_F(Lessons, UpdatingFillsInTheResultsAfterAChange) {
  const std::pair<int, std::string> changes[] = {
      {1, replaced(scenario(1), "\n(sigaction|alarm\\(0\\)).*", "")},
      {4, "tally SIGUSR1 SIGUSR2\n" + scenario(4) +
              "wait until 1min\ncount(SIGUSR1)\nchild: count(SIGUSR2)\n"},
      {8, replaced(solution(8), " = EINVAL", "")},
      {10, replaced(solution(10), "\\) = \\d+", ") = 0")},
  };
  for (const auto& [lesson, changed] : changes) {
    EXPECT_NE(objection(exercise(lesson), changed), "");
    const CheckedFile updated = check_source(Source("", changed), {.update = true});
    EXPECT_EQ(objection(exercise(lesson), updated.updated_text.value_or("")), "") << changed;
  }
}

TEST_F(Lessons, ARefusalSaysWhatIsLeftToDo) {
  EXPECT_THAT(objection(exercise(1), scenario(1)), HasSubstr("to be done without 'sigaction'"));
  EXPECT_THAT(objection(exercise(4), replaced(solution(4), "= 300", "= 299")),
              HasSubstr("count returned 300"));
  for (const char* hedge : {"= 0..999", "= 299 | 300", "# = 300"}) {
    EXPECT_THAT(objection(exercise(4), replaced(solution(4), "= 300", hedge)),
                HasSubstr("needs a line with 'child: count(SIGUSR2) = ?', and one exact value"));
  }
  EXPECT_THAT(objection(exercise(11),
                        "sigaction(SIGALRM, catch)\nualarm(100ms, 0)\n"
                        "pause() = EINTR\nexpect SIGALRM\n"),
              HasSubstr("main takes SIGALRM first, and pause never returns"));
  EXPECT_THAT(objection(exercise(11), ""), HasSubstr("no statements"));
}

}  // namespace
}  // namespace timersim
