// `quiz`, and the marking of its sheets by `run`.
#include "tools/classroom/quiz/quiz.h"

#include <set>

#include "tests/tools/fixture.h"
#include "tools/classroom/quiz/blanks.h"
#include "tools/classroom/quiz/roster.h"

namespace timersim {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

constexpr int kSeeds = 24;

TEST(Quiz, ASeedGivesTheSameProblemEverywhere) {
  const std::pair<std::string, uint64_t> pins[] = {
      {"overruns", 0x10259867357cf4d8},        {"lost-signals", 0x231da758d86921c3},
      {"alarm-remainder", 0x9a9f602c80c09ca8}, {"fork-and-exec", 0x506f8d273b1102e6},
      {"cpu-timers", 0xc6cc3ee29931271a},      {"tick-rounding", 0xaa4484c1516f8b6c},
      {"clock-steps", 0x46e731ee36b94020},
  };
  ASSERT_EQ(std::size(pins), all_topics().size());
  for (const auto& [topic, pin] : pins) {
    uint64_t hash = 0xcbf29ce484222325;  // FNV-1a.
    for (int64_t seed = 0; seed <= kSeeds; ++seed) {
      const Quiz quiz(*find_topic(topic), seed < kSeeds ? seed : INT64_MAX);
      for (const Problem::Line& line : quiz.lines()) {
        for (const char c : line.code) hash = (hash ^ static_cast<uint8_t>(c)) * 0x100000001b3;
      }
    }
    EXPECT_EQ(hash, pin) << "sheets on " << topic
                         << " that were handed out can no longer be marked";
  }
}

TEST(Quiz, EveryTopicHasSeveralKindsOfProblemAndAnswersThatVary) {
  for (const Topic& topic : all_topics()) {
    std::set<std::string> openings;
    std::set<Quiz::Answers> keys;
    for (int seed = 0; seed < kSeeds; ++seed) {
      const Quiz quiz(topic, seed);
      const std::string sheet = quiz.sheet();
      const Quiz::Answers key = quiz.solve();
      openings.insert(sheet.substr(0, sheet.find('\n')));
      keys.insert(key);
      // With --profile, a sheet is checked as any scenario is.
      const std::string profile =
          sheet.find("profile posix") != std::string::npos ? "posix" : "linux";
      const Reply reply = invoke({"run", "--profile", profile, "-"}, quiz.filled_with(key));
      EXPECT_EQ(reply.status, 0) << reply.out;
    }
    EXPECT_GE(openings.size(), 3U) << topic.name;
    EXPECT_GE(keys.size(), kSeeds * 3U / 4) << topic.name;
  }
}

TEST(Quiz, WorkedAnswersGetFullMarksAndEachWrongAnswerCostsOne) {
  for (const Topic& topic : all_topics()) {
    const Quiz quiz(topic, 1);
    size_t total = 0;
    for (const Problem::Line& line : quiz.lines()) total += count_blanks(line.code);
    const auto score = [&](size_t right) {
      return HasSubstr(fmt::format("score: {} of {}\n", right, total));
    };

    const Reply worked =
        invoke({"quiz", "--topic", std::string(topic.name), "--seed", "1", "--answers"});
    EXPECT_THAT(worked.out, AllOf(HasSubstr("# Why: "), HasSubstr(" calls ")));
    const Reply marked = run_text(worked.out);
    EXPECT_EQ(marked.status, 0);
    EXPECT_THAT(marked.out, score(total));

    Quiz::Answers answers = quiz.solve();
    std::ranges::find_if(answers, [](auto& line) { return !line.empty(); })->front() = "77777s";
    EXPECT_THAT(run_text(quiz.filled_with(answers)).out, score(total - 1));
    EXPECT_THAT(run_text(quiz.sheet()).out, score(0));
  }
}

// A reason never reads its call's result, so here two ways of working out an answer must agree.
TEST(Quiz, EveryReasonEndsInItsAnswer) {
  for (const Topic& topic : all_topics()) {
    for (int seed = 0; seed < 2 * kSeeds; ++seed) {
      const Quiz quiz(topic, seed);
      const Quiz::Answers key = quiz.solve();
      const std::vector<std::string> reasons = quiz.reasons(key);
      for (size_t line = 0; line < key.size(); ++line) {
        if (key[line].empty()) continue;
        SCOPED_TRACE(fmt::format("{} {}: {}", topic.name, seed, quiz.lines()[line].code));
        const std::vector<std::string> said = words_in(reasons[line]);
        for (const std::string& answer : key[line]) {
          const std::vector<std::string> words = words_in(answer);
          EXPECT_TRUE(words.empty() || !std::ranges::search(said, words).empty())
              << answer << " is not in: " << reasons[line];
        }
        const bool is_one_result =
            key[line].size() == 1 && quiz.lines()[line].code.ends_with("= ?");
        if (is_one_result) {
          EXPECT_THAT(reasons[line], testing::EndsWith(" " + key[line][0] + "."));
        }
      }
    }
  }
}

std::string reasons_of(const std::string& topic, int seed) {
  const Quiz quiz(*find_topic(topic), seed);
  std::string all;
  for (const std::string& reason : quiz.reasons(quiz.solve())) all += reason + "\n";
  return all;
}

TEST(Quiz, AReasonTellsOnlyWhatHappenedInItsRun) {
  EXPECT_THAT(reasons_of("fork-and-exec", 3),
              AllOf(HasSubstr("belongs to main, which makes this call"), Not(HasSubstr("EINVAL"))));
  EXPECT_THAT(reasons_of("lost-signals", 1), HasSubstr("None was lost."));
  EXPECT_THAT(
      reasons_of("clock-steps", 2),
      AllOf(HasSubstr("when it reads start+60s, which is at 25s"), Not(HasSubstr("later"))));
}

// The answers are 8, 6, 1 and 320ms.
Reply mark_timerfd_sheet(const std::vector<std::string>& answers, const std::string& more = "") {
  std::string code;
  const Quiz quiz(*find_topic("overruns"), 7);
  for (const Problem::Line& line : quiz.lines()) code += line.code + "\n";
  return run_text(fill_blanks(code, answers) + more);
}

TEST(Marking, EveryAnswerIsMarkedAndNoneIsGivenAway) {
  const Reply reply = mark_timerfd_sheet({"7", "6", "1", "300ms"});
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(reply.out,
              AllOf(HasSubstr("<stdin>:4:18: failure: question 1: '7' is wrong"),
                    HasSubstr("question 2: '6' is right"), HasSubstr("question 3a: '1' is right"),
                    HasSubstr("question 3b: '300ms' is wrong"), HasSubstr("score: 2 of 4"),
                    Not(HasSubstr("320")), Not(HasSubstr("= 8")), Not(HasSubstr("actual"))));
}

TEST(Marking, AnySpellingOfTheRightValueCounts) {
  EXPECT_EQ(mark_timerfd_sheet({"0x8 # Eight.", "  6;", "1", "0.32 S"}, "\r\n# Done.").status, 0);
}

TEST(Marking, AHeadingCostsNoMarks) {
  const Quiz quiz(*find_topic("overruns"), 7);
  const std::string sheet = quiz.filled_with(quiz.solve());
  for (const std::string heading :
       {"Name: Ada Lovelace\n", "NAME : Zoë O'Brien (group 3)\r\nStudent ID: 1001\r\n", "Ada\n"}) {
    EXPECT_THAT(run_text(heading + sheet).out, HasSubstr("score: 4 of 4")) << heading;
    EXPECT_EQ(invoke({"trace", "-"}, heading + sheet).status, 0) << heading;
  }
  EXPECT_THAT(run_text(sheet + "Name: Ada\n").out, HasSubstr("score: 4 of 4"));
  EXPECT_EQ(run_text("hz 100\n" + sheet).status, 2);
  EXPECT_EQ(run_text("alarm(1)\n" + sheet).status, 2);
  EXPECT_EQ(run_text("Name: Ada\nalarm(1)\n").status, 2);
}

TEST(Marking, NonsenseAndHedgesGetNoMark) {
  const std::pair<std::string, std::string> cases[] = {
      {"?", "not filled in"},  {"", "no answer"},        {"0..99", "one value"},
      {"7 | 8", "one value"},  {"-1", "name its error"}, {"banana", "question 1: "},
      {"never", "is wrong"},   {"# 8", "no answer"},     {"{}", "question 1: "},
      {"8 8", "question 1: "},
  };
  for (const auto& [answer, words] : cases) {
    const Reply reply = mark_timerfd_sheet({answer, "6", "1", "320ms"});
    EXPECT_NE(reply.status, 0) << answer;
    EXPECT_THAT(reply.out, AllOf(HasSubstr(words), HasSubstr("score: 3 of 4")));
  }
}

TEST(Marking, ChangingTheProblemGainsNothing) {
  const std::string start = "quiz overruns 7\ntimerfd_create(CLOCK_MONOTONIC, 0) = f\n";
  const std::string armed = start + "timerfd_settime(f, 0, {value=40ms, interval=20ms})\n";
  const std::pair<std::string, std::string> cases[] = {
      {armed + "@195ms read(f)\n@305ms read(f)\nread(f)\n", "score: 0 of 4"},
      {armed + "@45ms read(f) = 1\n@65ms read(f) = 1\nread(f) = 1 @80ms\n", "score: 1 of 4"},
      {armed + "@195ms read(f) = 8\n", "cannot be marked"},
      {"quiz overruns 7\n", "cannot be marked"},
      {"quiz underruns 7\nalarm(1)\n", "unknown topic"},
      {"quiz overruns\nalarm(1)\n", "expected a number"},
  };
  for (const auto& [sheet, words] : cases) {
    const Reply reply = run_text(sheet);
    EXPECT_EQ(reply.status, 2) << sheet;
    EXPECT_THAT(reply.out, HasSubstr(words));
  }
  EXPECT_THAT(mark_timerfd_sheet({"8", "6", "1", "320ms"}, "alarm(1)\n").out,
              HasSubstr("was not on the sheet"));
}

TEST(Marking, ReportsCarryTheScoreAndNothingElseReadsASheetWithBlanks) {
  const ScratchFolder folder;
  const std::string sheet = invoke({"quiz", "--seed", "7", "--topic", "Over"}).out;
  const std::string file = folder.write("sheet.tsim", sheet);
  EXPECT_THAT(invoke({"run", "--format", "json", file}).out,
              HasSubstr(R"("score":{"right":0,"total":4})"));
  EXPECT_THAT(invoke({"run", "--format", "tap", file}).out, HasSubstr("# score: 0 of 4\n"));
  EXPECT_THAT(invoke({"trace", file}).err, HasSubstr("this blank is not filled in"));
  EXPECT_EQ(invoke({"run", "--update", file}).status, 2);
  EXPECT_EQ(read_file(file), sheet);
}

TEST(Quiz, IsNoReservedWord) { EXPECT_TRUE(passes("fork() = quiz\nquiz: alarm(1) = 0")); }

TEST(Quiz, AWrongCommandLineIsExplained) {
  EXPECT_THAT(invoke({"quiz", "--topic", "c"}).err, HasSubstr("cpu-timers, tick-rounding"));
  EXPECT_THAT(invoke({"quiz", "--answers"}).err, HasSubstr("needs the --seed"));
  EXPECT_THAT(invoke({"quiz", "--seed=-1"}).err, HasSubstr("whole number"));
  EXPECT_THAT(invoke({"quiz"}).out, HasSubstr("\nquiz "));
}

}  // namespace
}  // namespace timersim
