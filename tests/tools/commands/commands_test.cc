// The commands as a front end without files uses them: text and options in, results out.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>

#include "tools/commands/check.h"
#include "tools/commands/compare.h"
#include "tools/commands/document.h"
#include "tools/commands/profiles.h"
#include "tools/commands/quiz.h"
#include "tools/commands/spec.h"
#include "tools/commands/trace.h"

namespace timersim {
namespace {

using testing::HasSubstr;

// No file has this name, so a command that touched the file would fail.
Source unsaved(const std::string& text) { return {"no/such/folder/page.tsim", text}; }

TEST(Commands, AnUpdateGivesTheNewText) {
  const CheckedFile checked =
      check_source(unsaved("alarm(5) = 3\nalarm(0) = 5\n"), {.update = true});
  EXPECT_EQ(checked.updated_text, "alarm(5) = 0\nalarm(0) = 5\n");
  ASSERT_EQ(checked.results.size(), 1);
  EXPECT_EQ(checked.results[0].verdict, Verdict::passed);
  EXPECT_TRUE(checked.results[0].updated);
  EXPECT_EQ(check_source(unsaved(*checked.updated_text), {.update = true}).updated_text,
            std::nullopt);
}

TEST(Commands, CheckMarksASheetThatQuizMade) {
  const auto score_of = [](bool answers) {
    const std::string sheet = make_quiz({.seed = 7, .topic = "overruns", .answers = answers});
    return check_source(unsaved(sheet), {}).results.at(0).score.value();
  };
  EXPECT_EQ(score_of(false).right, 0);
  EXPECT_GT(score_of(true).right, 0);
  EXPECT_EQ(score_of(true).right, score_of(true).total);
}

TEST(Commands, TraceFollowsTheChosenProfileAndLimit) {
  std::ostringstream out;
  EXPECT_EQ(
      trace_source(unsaved("alarm(5) = 99\n"), {.profile = &profile_named("AIX")}, out).value(),
      ExitCode::ok);
  EXPECT_THAT(out.str(), HasSubstr("page.tsim on aix"));
  EXPECT_EQ(
      trace_source(unsaved("repeat 1000 {\nalarm(5)\n}\n"), {.limits = {.max_steps = 10}}, out)
          .value(),
      ExitCode::failed);
}

TEST(Commands, MistakesComeBackWithTheirPlacesAndNothingIsWritten) {
  const Source wrong = unsaved("alarm(1)\nalrm(1)\n");
  std::ostringstream out;
  Coverage coverage;
  EXPECT_EQ(trace_source(wrong, {}, out).error().at(0).position.line, 2);
  EXPECT_EQ(compare_source(wrong, {}, out).error().at(0).position.line, 2);
  EXPECT_EQ(add_to_coverage(wrong, "wrong.tsim", coverage).error().at(0).position.line, 2);
  EXPECT_EQ(out.str(), "");
}

TEST(Commands, WrongOptionsAreUsageErrors) {
  std::ostringstream out;
  EXPECT_THROW(show_profiles({.name = "plan9"}, out), UsageError);
  EXPECT_THROW(show_profiles({.name = "aix", .markdown = true}, out), UsageError);
  EXPECT_THROW(make_quiz({.topic = "geography"}), UsageError);
}

TEST(Commands, SpecFailsOnlyForGapsInACoverageThatWasGiven) {
  std::ostringstream out;
  EXPECT_EQ(show_spec({}, out), ExitCode::ok);
  Coverage coverage;
  ASSERT_TRUE(
      add_to_coverage(unsaved("spec timer.overrun\nalarm(1) = 0\n"), "mine.tsim", coverage));
  EXPECT_EQ(show_spec({.coverage = coverage}, out), ExitCode::failed);
  EXPECT_THAT(out.str(), HasSubstr("\n    mine.tsim\n"));
}

TEST(Commands, BytesAreDecodedOrRefused) {
  EXPECT_EQ(decode_document("a", "wait 1\xB5s").value().source.text(), "wait 1µs");
  EXPECT_THAT(decode_document("a", std::string("wait\n\0", 6)).error().message,
              HasSubstr("line 2 has a NUL byte"));
}

}  // namespace
}  // namespace timersim
