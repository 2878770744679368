// The commands, their options and their reports, end to end.
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <boost/json/parse.hpp>
#include <boost/json/value.hpp>
#include <cstdio>

#include "tests/tools/fixture.h"

namespace timersim {
namespace {

namespace json = boost::json;
using testing::AllOf;
using testing::ContainsRegex;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class CommandLine : public testing::Test {
 protected:
  const ScratchFolder folder_;
  const std::string good_ = folder_.write("a/good.tsim", "alarm(1) = 0\n");
  const std::string bad_ = folder_.write("b/bad.tsim", "alarm(1) = 1\n");
  const std::string wrong_ = folder_.write("c/wrong.tsim", "alrm(1)\n");
};

TEST_F(CommandLine, TheWorstFileDecidesTheStatusInEveryFormat) {
  for (const char* format : {"text", "tap", "junit", "json"}) {
    EXPECT_EQ(invoke({"run", "--format", format, good_}).status, 0) << format;
    EXPECT_EQ(invoke({"run", "--format", format, bad_, good_}).status, 1) << format;
    EXPECT_EQ(invoke({"run", "--format", format, wrong_, bad_, good_}).status, 2) << format;
  }
}

TEST_F(CommandLine, TheSummaryCountsEachFileAndProfile) {
  const std::string both = folder_.write("both.tsim", "profile linux linux-6.1\nalarm(1) = 0\n");
  EXPECT_THAT(invoke({"run", both, bad_}).out, EndsWith("\n2 passed, 1 failed, 0 skipped\n"));
  EXPECT_THAT(invoke({"run", "--profile", "linux-6.1", both}).out,
              EndsWith("(linux-6.1)\n1 passed, 0 failed, 0 skipped\n"));
}

TEST_F(CommandLine, TapHasAPlanAndALineForEachRun) {
  EXPECT_THAT(invoke({"run", "--format", "tap", good_, bad_}).out,
              StartsWith("TAP version 13\n1..2\nok 1 - " + good_ + " (linux)\nnot ok 2 - " + bad_ +
                         " (linux)\n# " + bad_ + ":1:12:"));
}

TEST_F(CommandLine, JunitTellsFailuresFromErrors) {
  EXPECT_THAT(invoke({"run", "--format", "junit", folder_.path()}).out,
              AllOf(StartsWith("<?xml"), HasSubstr(R"(tests="3" failures="1" errors="1")"),
                    ContainsRegex("bad.tsim\">\n *<failure "),
                    ContainsRegex("wrong.tsim\">\n *<error "), EndsWith("</testsuites>\n")));
}

TEST_F(CommandLine, JunitFitsJenkins) {
  const std::string list = folder_.write("known.txt", "bad.tsim\n");
  const Reply reply = invoke({"run", "--format", "junit", "--profile", "linux-6.12",
                              "--known-failures", list, good_, bad_});
  EXPECT_THAT(reply.out,
              HasSubstr(R"(<testsuites name="timersim" tests="2" failures="0" errors="0">)"));
  EXPECT_THAT(
      reply.out,
      HasSubstr(R"(<testsuite name="timersim" tests="2" failures="0" errors="0" skipped="1">)"));
  EXPECT_THAT(reply.out, HasSubstr(R"(<testcase classname="linux-6_12" name=")" + good_));
}

TEST_F(CommandLine, JsonGivesEachVerdictAndThePlaceOfEachFailure) {
  const json::value report = json::parse(invoke({"run", "--format", "json", folder_.path()}).out);
  EXPECT_EQ(report.at("passed"), 1);
  EXPECT_EQ(report.at("failed"), 2);
  EXPECT_EQ(report.at_pointer("/results/0/status"), "passed");
  EXPECT_EQ(report.at_pointer("/results/1/status"), "failed");
  EXPECT_EQ(report.at_pointer("/results/2/status"), "error");
  const json::value& failure = report.at_pointer("/results/1/diagnostics/0");
  EXPECT_EQ(failure.at("line"), 1);
  EXPECT_EQ(failure.at("column"), 12);
  EXPECT_EQ(failure.at("expected"), "1");
  EXPECT_EQ(failure.at("actual"), "0");
}

TEST_F(CommandLine, AnOddFileNameStaysTextInEveryReport) {
  const std::string file = folder_.write("<b>&\" # SKIP\nok 2\x1b[1m\xFF.tsim", "alarm(1) = 1\n");
  const auto report = [&](const char* format) {
    return invoke({"run", "--format", format, file}).out;
  };
  for (const char* format : {"text", "tap", "junit", "json"}) {
    EXPECT_EQ(report(format).find_first_of("\x1b\xFF"), std::string::npos) << format;
  }
  EXPECT_THAT(report("tap"), AllOf(HasSubstr("\\# SKIP"), Not(HasSubstr("\nok"))));
  EXPECT_THAT(report("junit"), AllOf(HasSubstr("&lt;b&gt;&amp;&quot;"), Not(HasSubstr("<b>"))));
  EXPECT_THAT(json::parse(report("json")).at_pointer("/results/0/file").as_string().c_str(),
              HasSubstr("<b>&\" # SKIP\nok 2"));
}

TEST_F(CommandLine, TheNumberOfJobsChangesNothingInTheReport) {
  const Reply serial = invoke({"run", "-j", "1", folder_.path(), "scenarios"});
  ASSERT_THAT(serial.out, HasSubstr("pass  scenarios/"));
  EXPECT_EQ(invoke({"run", "-j", "8", folder_.path(), "scenarios"}).out, serial.out);
}

TEST_F(CommandLine, AKnownFailureExcusesOnlyTheFileAndProfileThatItNames) {
  const std::pair<std::string, int> cases[] = {
      {bad_, 0},
      {"b/bad.tsim", 0},
      {"./b/bad.tsim", 0},
      {"bad.tsim", 0},
      {"# Why.\r\n\r\n  bad.tsim (linux)  # Because.\r\n", 0},
      {"bad.tsim (linux-6.1)", 1},
      {"ad.tsim", 1},
      {"a/bad.tsim", 1},
      {"# bad.tsim", 1},
      {"", 1},
  };
  for (const auto& [list, status] : cases) {
    const Reply reply = invoke({"run", "--known-failures", folder_.write("list", list), bad_});
    EXPECT_EQ(reply.status, status) << list;
    EXPECT_THAT(reply.out,
                EndsWith(status == 0 ? "0 failed, 1 skipped\n" : "1 failed, 0 skipped\n"));
  }
}

TEST_F(CommandLine, AKnownFailureThatPassesIsReportedAndAMistakeIsNeverExcused) {
  const std::string list = folder_.write("list", "good.tsim\nwrong.tsim\n");
  EXPECT_THAT(invoke({"run", "--known-failures", list, good_}).out, HasSubstr("unexpectedly"));
  EXPECT_EQ(invoke({"run", "--known-failures", list, wrong_}).status, 2);
}

const std::string kMismatches =
    "sigaction(SIGALRM, catch)\nalarm(1) = 9\n@2s expect SIGALRM\n@3s alarm(0)\n";

TEST_F(CommandLine, ATraceGoesOnPastMismatches) {
  const Reply reply = invoke({"trace", "-"}, kMismatches);
  EXPECT_EQ(reply.status, 0);
  EXPECT_THAT(reply.out, AllOf(HasSubstr("alarm(1) = 0"), ContainsRegex("1s +SIGALRM.* delivered"),
                               ContainsRegex("3s +4 +alarm\\(0\\) = 0")));
}

TEST_F(CommandLine, AJsonTraceListsEventsInOrderOfTime) {
  const json::value trace =
      json::parse(invoke({"trace", "--format", "json", "-"}, kMismatches).out);
  std::vector<int64_t> times;
  for (const json::value& event : trace.at("events").as_array()) {
    times.push_back(event.at("time_ns").as_int64());
  }
  EXPECT_TRUE(std::is_sorted(times.begin(), times.end()));
  EXPECT_THAT(times, testing::IsSupersetOf<int64_t>({0, 1'000'000'000, 3'000'000'000}));
}

TEST_F(CommandLine, AJsonTraceThatIsCutShortIsStillJson) {
  const Reply reply =
      invoke({"trace", "--format", "json", "--max-steps", "50", "-"}, "repeat 1000 {\nalarm(1)\n}");
  EXPECT_EQ(reply.status, 1);
  EXPECT_EQ(json::parse(reply.out).at("events").as_array().back().at("kind"), "stuck");
}

TEST_F(CommandLine, HelpAndVersionGoToStandardOutput) {
  const std::pair<std::vector<std::string>, std::string> cases[] = {
      {{"--help"}, "\n  run .*\n  trace "},
      {{"run", "--help"}, "--known-failures FILE"},
      {{"help", "trace"}, "usage: timersim trace"},
      {{"--version"}, "^timersim [0-9]+\\.[0-9]+\\.[0-9]+\n$"},
  };
  for (const auto& [words, pattern] : cases) {
    const Reply reply = invoke(words);
    EXPECT_EQ(reply.status, 0);
    EXPECT_THAT(reply.out, ContainsRegex(pattern));
    EXPECT_EQ(reply.err, "");
  }
}

TEST_F(CommandLine, AWrongCommandLineIsExplainedOnStandardError) {
  const ScratchFolder empty;
  const std::string missing = empty.path() + "/missing.tsim";
  const std::pair<std::vector<std::string>, std::string> cases[] = {
      {{}, "usage:"},
      {{"rnu"}, "did you mean 'run'"},
      {{"run"}, "give a scenario"},
      {{"run", empty.path()}, "no scenario found"},
      {{"run", missing}, missing + ":1:1:"},
      {{"run", "--updat", good_}, "did you mean '--update'"},
      {{"run", "--format", "yaml", good_}, "yaml"},
      {{"run", "--profile", "linx", good_}, "did you mean 'linux'"},
      {{"run", good_, "--format"}, "--format"},
      {{"run", "-j", "0", good_}, "jobs"},
      {{"run", "--max-steps", "many", good_}, "max-steps"},
      {{"run", "--known-failures", missing, good_}, missing},
      {{"run", "--update", "-"}, "standard input"},
      {{"run", "-", "-"}, "only once"},
      {{"trace"}, "scenario file"},
      {{"trace", wrong_}, wrong_ + ":1:1:"},
  };
  for (const auto& [words, message] : cases) {
    const Reply reply = invoke(words);
    EXPECT_EQ(reply.status, 2) << message;
    EXPECT_THAT(reply.err, HasSubstr(message));
  }
}

// Runs the program itself, through the shell.
Reply run_program(const std::string& environment, const std::string& arguments) {
  FILE* const pipe = popen((environment + " ./timersim " + arguments).c_str(), "r");
  Reply reply;
  for (int c = 0; (c = fgetc(pipe)) != EOF;) reply.out += static_cast<char>(c);
  const int status = pclose(pipe);
  reply.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  return reply;
}

TEST_F(CommandLine, TheProgramExitsWithTheStatusAndWritesNoColourToAPipe) {
  for (int status = 0; const std::string& file : {good_, bad_, wrong_}) {
    const Reply reply = run_program("TERM=xterm NO_COLOR=", "run - 2>&1 <'" + file + "'");
    EXPECT_EQ(reply.status, status++);
    EXPECT_THAT(reply.out, AllOf(EndsWith("0 skipped\n"), Not(HasSubstr("\x1b"))));
  }
}

TEST_F(CommandLine, ATerminalGetsColourUnlessItIsDeclined) {
  const std::pair<std::string, bool> cases[] = {{"TERM=xterm NO_COLOR=", true},
                                                {"TERM=xterm NO_COLOR=1", false},
                                                {"TERM=dumb NO_COLOR=", false}};
  for (const auto& [environment, coloured] : cases) {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    if (terminal < 0 || unlockpt(terminal) != 0)
      GTEST_SKIP() << "there are no pseudo-terminals here";
    // The report is short enough to wait in the terminal's buffer.
    ASSERT_EQ(run_program(environment, "run '" + good_ + "' >" + ptsname(terminal)).status, 0);
    std::string shown;
    for (char c = 0; read(terminal, &c, 1) == 1;) shown += c;
    close(terminal);
    EXPECT_THAT(shown, HasSubstr("1 passed"));
    EXPECT_EQ(shown.find('\x1b') != std::string::npos, coloured) << environment;
  }
}

}  // namespace
}  // namespace timersim
