// `run --update`: what it writes, and what it leaves alone.
#include <random>
#include <regex>

#include "tests/tools/fixture.h"

namespace timersim {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class Update : public testing::Test {
 protected:
  // The file after an update. It must then pass, and a second update must change nothing.
  std::string updated(const std::string& scenario) {
    const std::string file = folder_.write("one.tsim", scenario);
    const Reply reply = update(file);
    EXPECT_EQ(reply.status, 0) << scenario << '\n' << reply.out;
    std::string text = read_file(file);
    EXPECT_TRUE(passes(text));
    update(file);
    EXPECT_EQ(read_file(file), text) << "the second update changed it";
    return text;
  }

  // Each scenario, and what it must become.
  void check(const std::vector<std::pair<std::string, std::string>>& cases,
             const std::string& start = "") {
    for (const auto& [before, after] : cases) EXPECT_EQ(updated(start + before), start + after);
  }

  static Reply update(const std::string& file) {
    return invoke({"run", "--update", "--max-steps", "5000", file});
  }

  const ScratchFolder folder_;
};

const std::string kCatchAlarm = "sigaction(SIGALRM, catch) = 0\n";

TEST_F(Update, ABareFileIsFilledIn) {
  check({
      {"alarm(5)\nwait 1s\nalarm(0)\n", "alarm(5) = 0\nwait 1s\nalarm(0) = 4\n"},
      {"getitimer(ITIMER_REAL)\n", "getitimer(ITIMER_REAL) = 0 {value=0, interval=0}\n"},
      {"timer_delete(99)\n", "timer_delete(99) = EINVAL\n"},
      {"pause()\n", "pause() = never\n"},
      {"sigaction(SIGALRM, catch)\nalarm(1)\nnanosleep(3s)\n",
       kCatchAlarm + "alarm(1) = 0\nnanosleep(3s) = EINTR {rem=2s} @1s\n" +
           "@1s expect SIGALRM {code=SI_KERNEL}\n"},
  });
}

TEST_F(Update, NeverWritesTheNumberOfAThread) { check({{"fork() = EAGAIN\n", "fork()\n"}}); }

TEST_F(Update, OnlyWhatIsWrongIsRewritten) {
  check(
      {
          {"\n# Top.\n\tALARM( 0 )  =  7 ;  # = 7\n\n",
           "\n# Top.\n\tALARM( 0 )  =  1 ;  # = 7\n\n"},
          {"getitimer(ITIMER_REAL) = 0 {value=0..9s,  interval=3s}",
           "getitimer(ITIMER_REAL) = 0 {value=0..9s,  interval=0}"},
          {"@2s expect SIGUSR1 {code=SI_USER}", "@1s expect SIGALRM {code=SI_KERNEL}"},
          {"usleep(1ms) @2ms", "usleep(1ms) @1ms"},
          {"usleep(2ms)\n@1ms alarm(9)", "usleep(2ms)\n@2ms alarm(9)"},
          {"timer_gettime(99) = 0 {value=1s}", "timer_gettime(99) = EINVAL"},
      },
      kCatchAlarm + "alarm(1)\n");
}

TEST_F(Update, MissingExpectsAreAddedAndSurplusOnesRemoved) {
  check(
      {
          {"  wait 2s # Long.\nalarm(0)\n",
           "  wait 2s # Long.\n  @1s expect SIGALRM {code=SI_KERNEL}\nalarm(0)\n"},
          {"expect SIGALRM\nexpect SIGALRM\nalarm(0)\n", "expect SIGALRM\nalarm(0)\n"},
          {"expect SIGALRM\nexpect SIGALRM # Again.\n", "expect SIGALRM\n# Again.\n"},
      },
      kCatchAlarm + "alarm(1)\n");
}

TEST_F(Update, ADeathIsWrittenDown) {
  check(
      {
          {"wait 2s", "wait 2s\n@1s expect killed SIGALRM"},
          {"expect SIGALRM\n", "expect killed SIGALRM\n"},
          {"sleep(2) = 0\n", "sleep(2) = never\n@1s expect killed SIGALRM\n"},
          {"wait 2s\nexpect SIGALRM {code=SI_KERNEL}\n", "wait 2s\nexpect killed SIGALRM\n"},
      },
      "alarm(1) = 0\n");
}

TEST_F(Update, ALineThatRunsOftenGetsAnExpectationForEveryRound) {
  check(
      {
          {"repeat 3 {\n  alarm(5) = 9\n}\n", "repeat 3 {\n  alarm(5) = 0 | 5\n}\n"},
          {"repeat 3 {\n  raise(SIGALRM)\n}\n",
           "repeat 3 {\n  raise(SIGALRM)\n  expect SIGALRM {code=SI_TKILL}\n}\n"},
          {"alarm(2)\nrepeat 3 {\n  wait 1s\n}\n",
           "alarm(2)\nrepeat 3 {\n  wait 1s\n}\n@2s expect SIGALRM {code=SI_KERNEL}\n"},
      },
      kCatchAlarm);
  const std::string rest = "\n}\nsigaction(SIGALRM, h)\nrepeat 9 {\n  raise(SIGALRM)\n}\n";
  check({{"0" + rest, "1..9" + rest}}, "tally SIGALRM\nhandler h {\n  count(SIGALRM) = ");
}

TEST_F(Update, TheEncodingAndLineEndsAreKept) {
  const auto utf16 = [](const std::string& latin1) {
    std::string bytes = "\xFF\xFE";
    for (const char c : latin1) bytes += {c, '\0'};
    return bytes;
  };
  const std::string death = "@1s expect killed SIGALRM";
  check({
      {"alarm(1)\r\nwait 2s\r\n", "alarm(1) = 0\r\nwait 2s\r\n" + death + "\r\n"},
      {"alarm(1)\rwait 2s\r", "alarm(1) = 0\rwait 2s\r" + death + "\r"},
      {"\xEF\xBB\xBF# \u00E9\nalarm(1)", "\xEF\xBB\xBF# \u00E9\nalarm(1) = 0"},
      {"# \xE9\nalarm(1)", "# \xE9\nalarm(1) = 0"},
      {utf16("# \xE9\r\nalarm(1)"), utf16("# \xE9\r\nalarm(1) = 0")},
  });
}

TEST_F(Update, ALinkStaysALinkAndTheModeIsKept) {
  const std::string file = folder_.write("real/one.tsim", "alarm(1) = 1\n");
  const std::string link = folder_.path() + "/link.tsim";
  fs::create_symlink(file, link);
  fs::permissions(file, fs::perms{0640});
  EXPECT_EQ(update(link).status, 0);
  EXPECT_TRUE(fs::is_symlink(link));
  EXPECT_EQ(read_file(file), "alarm(1) = 0\n");
  EXPECT_EQ(fs::status(file).permissions(), fs::perms{0640});
  EXPECT_EQ(std::distance(fs::directory_iterator(folder_.path() + "/real"), {}), 1);
}

TEST_F(Update, AFileThatHoldsIsNotEvenRewritten) {
  const std::string file = folder_.write("one.tsim", "alarm(5)\nalarm(0) = 1..9 | EINVAL\n");
  fs::create_hard_link(file, folder_.path() + "/other");
  EXPECT_EQ(update(file).status, 0);
  EXPECT_EQ(fs::hard_link_count(file), 2U);
  EXPECT_EQ(read_file(file), "alarm(5)\nalarm(0) = 1..9 | EINVAL\n");
}

TEST_F(Update, ACallMadeOnlyForItsAnswerGetsIt) {
  check({{"getitimer(ITIMER_REAL)", "getitimer(ITIMER_REAL) = 0 {value=1s, interval=0}"}},
        kCatchAlarm + "alarm(1)\n");
}

TEST_F(Update, AFileThatCannotBeMendedIsLeftUnchanged) {
  const std::pair<std::string, std::string> cases[] = {
      {"alarm(1) = 1\nexit(0)\nalarm(1)\n", "not updated"},
      {"alarm(1) = 1\npause()\nalarm(1)\n", "not updated"},
      {"expect SIGALRM\n", "not updated"},
      {"repeat 1000000000 {\nalarm(1) = 9\n}\n", "not updated"},
      // No line inside the block could claim a signal that comes in only one round.
      {kCatchAlarm + "alarm(2)\nrepeat 3 {\nsleep(1)\n}\n", "not updated"},
      {"alarm(1) = 1\nalrm(1)\n", "unknown call"},
  };
  for (const auto& [scenario, reason] : cases) {
    const std::string file = folder_.write("one.tsim", scenario);
    const Reply reply = update(file);
    EXPECT_NE(reply.status, 0) << scenario;
    EXPECT_THAT(reply.out, HasSubstr(reason));
    EXPECT_EQ(read_file(file), scenario);
  }
}

TEST_F(Update, ALineIsNotTakenForEndlessBecauseALongRunStoppedOnIt) {
  const std::string scenario =
      "tally SIGALRM\n" + kCatchAlarm +
      "setitimer(ITIMER_REAL, {value=1ms, interval=1ms})\nrepeat 100000 {\nexpect SIGALRM\n}\n";
  for (int steps = 5000; steps < 5008; ++steps) {
    const std::string file = folder_.write("one.tsim", scenario);
    const Reply reply = invoke({"run", "--update", "--max-steps", std::to_string(steps), file});
    EXPECT_THAT(reply.out, HasSubstr("not updated"));
    EXPECT_EQ(read_file(file), scenario);
  }
}

TEST_F(Update, AWaitWithoutEndIsRemoved) {
  check({{"expect SIGUSR1\nalarm(0)\n", "alarm(0)\n"}},
        "tally SIGALRM\n" + kCatchAlarm + "setitimer(ITIMER_REAL, {value=1ms, interval=1ms})\n");
  // More than the runs that an update may take, so they must go together.
  std::string surplus;
  for (int i = 0; i < 1500; ++i) surplus += "expect SIGALRM\n";
  check({{surplus + "alarm(0)\n", "alarm(0)\n"}}, "sigaction(SIGALRM, SIG_IGN) = 0\nalarm(1)\n");
}

// Each '?' becomes a digit from 1 to 8.
std::string random_scenario(unsigned seed) {
  const std::vector<std::string> threads = {"", "", "worker: ", "child: "};
  const std::vector<std::string> calls = {
      "setitimer(ITIMER_REAL, {value=?00ms, interval=?00ms})",
      "timer_settime(t, 0, {value=?00ms})",
      "timer_gettime(t)",
      "nanosleep(?00ms)",
      "compute(?00ms)",
      "raise(SIGUSR1)",
      "kill(main, SIGALRM)",
      "sigprocmask(SIG_BLOCK, [SIGALRM, SIGUSR1])",
      "sigprocmask(SIG_SETMASK, [])",
      "sigpending()",
      "sigtimedwait([SIGUSR1], ?00ms)",
      "alarm(?)",
      "clock_gettime(CLOCK_REALTIME)",
  };
  std::mt19937 random(seed);
  std::string text =
      "handler h {\n  getitimer(ITIMER_REAL)\n}\nsigaction(SIGALRM, h)\nsigaction(SIGUSR1, catch)\n"
      "timer_create(CLOCK_MONOTONIC, {signo=SIGUSR1, value=?}) = t\n"
      "pthread_create() = worker\nfork() = child\n";
  for (int line = 0; line < 12; ++line) {
    text += threads[random() % threads.size()];
    text += calls[random() % calls.size()] + "\n";
    if (random() % 4 == 0) text += "wait ?00ms\n";
  }
  for (char& c : text) c = c == '?' ? static_cast<char>('1' + random() % 8) : c;
  return text;
}

TEST_F(Update, AnyGeneratedScenarioPassesAfterIt) {
  for (unsigned seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const std::string filled = updated(random_scenario(seed));
    const std::string without_expects = std::regex_replace(filled, std::regex(".*expect.*\n"), "");
    EXPECT_EQ(updated(without_expects), filled);
  }
}

TEST(Trace, TwoRunsOfAGeneratedScenarioAreIdentical) {
  for (unsigned seed = 0; seed < 100; ++seed) {
    for (const char* format : {"text", "json"}) {
      const auto trace = [&] {
        return invoke({"trace", "--format", format, "-"}, random_scenario(seed));
      };
      const Reply first = trace();
      ASSERT_EQ(first.status, 0) << seed;
      ASSERT_EQ(trace().out, first.out) << seed;
    }
  }
}

}  // namespace
}  // namespace timersim
