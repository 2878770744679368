// The conformance suite, and `conform` on logs. tools/dev/test-conformance runs the suite for real.
#include <fmt/format.h>

#include <boost/json/parse.hpp>
#include <map>
#include <set>

#include "tests/tools/fixture.h"
#include "tools/analysis/conform/log.h"
#include "tools/analysis/conform/open_answers.h"
#include "tools/analysis/conform/suite.h"
#include "tools/analysis/explore/exploration.h"
#include "tools/analysis/open_points.h"
#include "tools/language/parser.h"
#include "tools/language/profile_file.h"

namespace timersim {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// With delays the search takes a minute, so tools/dev/test-conformance does that.
TEST(Suite, EveryFileHoldsOnEveryConformingSystem) {
  ASSERT_GE(conformance_suite().size(), 100);
  for (const SuiteFile& file : conformance_suite()) {
    if (file.open_rule != nullptr) continue;
    EXPECT_TRUE(explore(file.source, *find_profile(kStandardProfile), {}).holds())
        << "timersim explore --profile posix " << file.source.name();
  }
}

TEST(Suite, EveryFileHasOneClauseOfTheStandardOrOneRule) {
  std::set<std::string> stems;
  for (const SuiteFile& file : conformance_suite()) {
    SCOPED_TRACE(file.path);
    EXPECT_TRUE(stems.insert(file.stem).second);
    const size_t clauses = parse(file.source, *find_profile(kStandardProfile))->clauses.size();
    EXPECT_EQ(clauses, file.open_rule != nullptr ? 0 : 1);
    if (clauses == 1) {
      EXPECT_TRUE(file.clause->source.starts_with("POSIX"));
    }
  }
}

std::string log_line(const SuiteFile& file, const std::string& verdict, const std::string& seen,
                     const std::string& took = "") {
  return fmt::format(
      R"(ok 1 - x {{"timersim":1,"scenario":"{}{}","clauses":"{}","verdict":"{}","line":7,)"
      R"("tries":1,"tolerance_ns":25000000,"took":"{}","seen":"{}"}})"
      "\n",
      file.clause ? "" : "open-", file.stem, file.clause ? file.clause->id : "", verdict, took,
      seen);
}

// What the suite would print on that system, but for the verdicts given.
std::string log_of(const std::string& profile, std::map<std::string, std::string> verdicts = {},
                   const std::string& seen = "line 7: at 3ms, expected 20ms") {
  std::string log = fmt::format("1..{}\n", conformance_suite().size());
  for (const SuiteFile& file : conformance_suite()) {
    log += log_line(file, verdicts.try_emplace(file.stem, "pass").first->second, seen,
                    file.clause ? "" : alternatives_taken(file.source, *find_profile(profile)));
  }
  return log;
}

Reply conform_to(const std::string& log, const std::string& format = "text") {
  return invoke({"conform", "--format", format, "-"}, log);
}

TEST(Conform, GivesEachClauseTheWorstVerdictOfItsFiles) {
  const Reply reply = conform_to(log_of("linux", {{"timer_past_periodic", "fail"},
                                                  {"timer_past", "inconclusive"},
                                                  {"fork_alarm", "unsupported"},
                                                  {"clock_resolution_monotonic", "unsupported"},
                                                  {"clock_set_sets", "not-run"}}));
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(
      reply.out,
      AllOf(HasSubstr("violates        timer.past\n"), HasSubstr("unsupported     fork.alarm: "),
            HasSubstr("conforms        clock.resolution\n"),
            HasSubstr("could not tell  clock-set.sets: "),
            HasSubstr("timer_past_periodic.tsim:7:1: failure: at 3ms, expected 20ms"),
            HasSubstr("the C file that shows it is timer_past_periodic.c"),
            HasSubstr("1 violate, 1 unsupported, 1 could not tell\n")));
  EXPECT_EQ(conform_to(log_of("linux", {{"fork_alarm", "unsupported"}})).status, 0);
}

TEST(Conform, WritesTheOpenAnswersAsAProfileThatActsAlike) {
  for (const char* const system : {"linux", "linux-6.1", "freebsd", "solaris", "posix"}) {
    const Source text("found.profile", conform_to(log_of(system), "profile").out);
    const OwnedProfile found = parse_profile_file(text).value();
    for (const SuiteFile& file : conformance_suite()) {
      if (file.open_rule == nullptr) continue;
      EXPECT_EQ(alternatives_taken(file.source, *found),
                alternatives_taken(file.source, *find_profile(system)))
          << system << ", " << file.path;
    }
  }
  EXPECT_NE(conform_to(log_of("linux"), "profile").out,
            conform_to(log_of("linux-6.1"), "profile").out);
}

TEST(Conform, ReadsASerialConsole) {
  const std::string clean = log_of("linux", {{"timer_old", "fail"}});
  std::string noisy =
      std::string(1, '\0') + "U-Boot \xff\x1b[1;32mlogin:\x1b[0m {\"timersim\":1,\r\n";
  std::string utf16 = "\xff\xfe";
  int column = 0;
  for (const char c : clean) {
    utf16 += {c, '\0'};
    noisy += c == '\n' ? "\r\nnsh> " : std::string(1, c);
    column = c == '\n' ? 0 : column + 1;
    if (column == 50) noisy += "[   12.345678] eth0: link up {full}\r\n";
    if (column == 80) noisy += "\r\n";
  }
  const Reply wanted = conform_to(clean);
  EXPECT_EQ(conform_to(noisy).out, wanted.out);
  EXPECT_EQ(conform_to(utf16).out, wanted.out);
}

TEST(Conform, ALogThatIsCutShortFails) {
  const std::string log = log_of("linux");
  const Reply reply = conform_to(log.substr(0, log.size() / 2));
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(reply.out, AllOf(HasSubstr("the log is cut short"),
                               HasSubstr("could not tell  timer.old: the log has no result")));
}

TEST(Conform, SaysWhatALogIs) {
  for (const std::string log : {"", "1..1\nok 1\n", R"({"timersim":1,"scenario":7})"}) {
    const Reply reply = conform_to(log);
    EXPECT_EQ(reply.status, 2);
    EXPECT_THAT(reply.err, HasSubstr("this has no result of the conformance suite"));
  }
  EXPECT_THAT(invoke({"conform", "no.log"}).err, HasSubstr("cannot read this log: No such file"));
  EXPECT_EQ(invoke({"conform", "--on", "host", "no.log"}).status, 2);
}

TEST(Conform, EveryFormatHasTheViolationAndKeepsTextAsText) {
  const std::string log = log_of("linux", {{"timer_old", "fail"}}, "<b>&\\u001b[2J\\nok 9");
  EXPECT_THAT(conform_to(log, "tap").out,
              AllOf(testing::ContainsRegex("not ok [0-9]+ - timer.old"), Not(HasSubstr("\nok 9\n")),
                    Not(HasSubstr("\x1b"))));
  for (const char* const format : {"junit", "html"}) {
    EXPECT_THAT(conform_to(log, format).out,
                AllOf(HasSubstr("&lt;b&gt;&amp;"), Not(HasSubstr("<b>"))));
  }
  const boost::json::value json = boost::json::parse(conform_to(log, "json").out);
  EXPECT_EQ(json.at_pointer("/systems/0/violates"), 1);
  for (const auto& clause : json.at_pointer("/systems/0/clauses").as_array()) {
    EXPECT_EQ(clause.as_object().contains("c_text"), clause.at("clause") == "timer.old");
  }
}

TEST(Conform, ThePageSetsLogsSideBySide) {
  const ScratchFolder folder;
  const Reply reply =
      invoke({"conform", "--format", "html", folder.write("<a>.log", log_of("linux")),
              folder.write("b.log", log_of("freebsd", {{"timer_old", "fail"}}))});
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(reply.out, AllOf(HasSubstr("&lt;a&gt;.log"), HasSubstr("<tbody>\n<tr><th>timer.old<"),
                               HasSubstr(R"(<td class="conforms">conforms<td class="violates">)"),
                               HasSubstr("<summary>timer_old.c</summary>")));
}

}  // namespace
}  // namespace timersim
