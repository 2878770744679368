// Reading a scenario: its values, its mistakes and its encodings.
#include <random>

#include "tests/tools/fixture.h"
#include "tools/language/format.h"
#include "tools/language/value_parser.h"

namespace timersim {
namespace {

using namespace std::string_literals;
using testing::AllOf;
using testing::EndsWith;
using testing::HasSubstr;

TEST(Script, EachSpellingOfADurationIsExact) {
  const std::pair<std::string, int64_t> cases[] = {
      {"0", 0},
      {"7ns", 7},
      {"250us", 250'000},
      {"1.5ms", 1'500'000},
      {"1.5MS", 1'500'000},
      {"2s", 2'000'000'000},
      {"0.000000001s", 1},
      {"0.5min", 30'000'000'000},
      {"1h", 3'600'000'000'000},
      {"1d", 86'400'000'000'000},
      {"3ticks", 30'000'000},
      {"9007199.254740993s", 9'007'199'254'740'993},  // No double holds 2^53 + 1.
      {"{sec=1, nsec=5}", 1'000'000'005},
      {"{sec=1, usec=5}", 1'000'005'000},
  };
  for (const auto& [text, ns] : cases) {
    EXPECT_TRUE(passes("hz 100\nnanosleep(" + text + ") = 0 @" + std::to_string(ns) + "ns"));
  }
}

TEST(Script, ValuesMeanWhatTheManualSays) {
  for (const char* scenario : {
           "alarm(5)\nalarm(2min) = 5\nalarm(0) = 120",
           "usleep(1500) @1.5ms\nusleep(1ms) @2.5ms",
           "nanosleep(-1s) = EINVAL",
           "nanosleep({sec=0, nsec=1000000000}) = EINVAL",
           "setitimer(ITIMER_REAL, {value={sec=1, usec=-1}}) = EINVAL",
           "setitimer(ITIMER_REAL, {value=1s})\ngetitimer(ITIMER_REAL) = 0 {value=1s, interval=0}",
           "clock_gettime(CLOCK_MONOTONIC) = 0 {time=100s}",
           "clock_gettime(CLOCK_REALTIME) = 0 {time=1700000000s}",
           "compute(1s)\nclock_gettime(cpuclock(main)) = 0 {time=1s}",
           "wait 1s\nclock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, start+3s) @3s",
           "wait 1s\nclock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, now+3s) @4s",
           "sigaction(14, catch, {flags=SA_RESTART|SA_NODEFER})\nraise(14)\nexpect SIGALRM",
           "sigprocmask(SIG_BLOCK, [SIGRTMIN+1, SIGPROF]) = 0 {old=[]}\n"
           "sigprocmask(SIG_BLOCK, []) = 0 {old=[SIGPROF, SIGRTMIN+1]}",
           "timer_gettime(99) = EINVAL",
           "getitimer(ITIMER_REAL, BADPTR) = EFAULT",
           "gettimerid(TIMERID_REAL, DELIVERY_SIGNALS) = ENOSYS",
           "PROFILE linux\nSigAction(sigalrm, CATCH);\nALARM(1S)\n@1S Expect SigAlrm "
           "{CODE=si_kernel}",
           "fork() = kid\nfork() = Kid\nkid: alarm(5)\nKid: alarm(0) = 0\nkid: alarm(0) = 5",
       }) {
    EXPECT_TRUE(passes(scenario));
  }
}

// What `parse` makes of the whole of `text`.
template <typename Parse>
auto parse_all(const std::string& text, const Profile& profile, Parse parse) {
  const Source source("value", text);
  Tokens tokens(source);
  tokens.load(source.lines().front());
  NameTable names;
  const auto value = parse(ParseContext{tokens, names, profile});
  EXPECT_TRUE(tokens.at(Token::Kind::end)) << text;
  return value;
}

TEST(Script, AFormattedDurationParsesBackToItself) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 2000; ++i) {
    const auto bits = static_cast<int64_t>(random());
    const int64_t ns = bits >> random() % 64;
    const std::string text = format_duration(Number{ns});
    const Number parsed = parse_all(text, all_profiles().front(),
                                    [](ParseContext in) { return parse_nanoseconds(in); });
    ASSERT_TRUE(parsed == ns) << ns << " was written as " << text;
  }
}

TEST(Script, AFormattedSignalParsesBackToItselfOnEveryProfile) {
  for (const Profile& profile : all_profiles()) {
    for (Signal signal = 1; signal <= SignalSet::kHighest; ++signal) {
      const std::string text = format_value(Type::signal, signal, profile);
      EXPECT_EQ(parse_all(text, profile, parse_signal), signal) << text << " on " << profile.name;
    }
  }
}

TEST(Script, AMistakeIsShownAtItsPlaceWithTheNearestWord) {
  struct Case {
    std::string scenario;
    std::string place;
    std::string words;
  };
  const Case cases[] = {
      {"alrm(5)", "1:1", "did you mean 'alarm'"},
      {"# A comment.\n\nalarm(1) = EINVALL", "3:12", "did you mean 'EINVAL'"},
      {"kill(main, SIGALARM)", "1:12", "did you mean 'SIGALRM'"},
      {"timer_create(CLOCK_MONOTONC)", "1:14", "did you mean 'CLOCK_MONOTONIC'"},
      {"setitimer(ITIMER_REAL, {valeu=1s})", "1:25", "did you mean 'value'"},
      {"profile linx\nalarm(1)", "1:9", "did you mean 'linux'"},
      {"fork() = child\nchlid: alarm(1)", "2:1", "did you mean 'child'"},
      {"fork() = child\nChild: alarm(1)", "2:1", "'Child'"},
      {"fork() = KID", "1:10", "'KID'"},
      {"alarm(1.5s)", "1:7", "second"},
      {"wait 5", "1:6", "needs a unit"},
      {"wait 5sec", "1:7", "not a unit"},
      {"wait 0.5ns", "1:6", "whole number"},
      {"wait -1s", "1:6", "negative"},
      {"wait 99999999999999999999999999999999999s", "1:6", "too many digits"},
      {"alarm(1", "1:8", "expected"},
      {"alarm(1)\nhz 100", "2:1", "before the first statement"},
      {"repeat 2 {\nalarm(1)", "1:1", "never closed"},
      {"repeat 2 { alarm(1) }", "1:12", "must end its line"},
      {"alarm(1)\n}", "2:1", "no block"},
      {"handler h {\n@1s alarm(1)\n}\nalarm(1)", "2:1", "no time or thread"},
      {"wait 1,5s", "1:6", "a comma cannot stand in a number"},
      {"alarm(1,5)", "1:7", "a comma cannot stand in a number"},
      {"alarm(1) = 0,5", "1:12", "a comma cannot stand in a number"},
      {"wait 1 000ms", "1:6", "only '_' can group"},
      {"usleep(1'000)", "1:8", "only '_' can group"},
      {"alarm(1) /* Why.", "1:10", "a comment ends with its line"},
      {"setitimer(ITIMER_REAL, {it_value.tv_sec=1})", "1:33", "braces of their own"},
      {"alarm(1) = ?", "1:12", "not filled in"},
      {"\x1B[1malarm(1)", "1:1", "escape code"},
      {"any: alarm(1)", "1:1", "one thread"},
      {"# Only a comment.", "1:1", "no statements"},
  };
  for (const auto& [scenario, place, words] : cases) {
    const Reply reply = run_text(scenario);
    EXPECT_EQ(reply.status, 2) << scenario;
    EXPECT_THAT(reply.out, AllOf(HasSubstr("\n<stdin>:" + place + ": error: "), HasSubstr(words)));
  }
}

TEST(Script, TheCaretStandsUnderTheMistake) {
  EXPECT_THAT(run_text("kill(main, SIGALARM)").out, HasSubstr(" | kill(main, SIGALARM)\n"
                                                              "      |            ^~~~~~~~\n"));
}

TEST(Script, ColumnsCountCharactersNotBytes) {
  EXPECT_THAT(run_text("usleep(5\u00B5s) = EINVALL").out, HasSubstr("<stdin>:1:15:"));
}

TEST(Script, AMistakeHidesNeitherOtherMistakesNorOtherFiles) {
  const ScratchFolder folder;
  const std::string wrong = folder.write("a.tsim", "alrm(1)\nalarm(1)\nslep(1)\n");
  folder.write("b.tsim", "alarm(1) = 1\n");
  folder.write("c.tsim", "alarm(1) = 0\n");
  const Reply reply = invoke({"run", folder.path()});
  EXPECT_EQ(reply.status, 2);
  EXPECT_THAT(reply.out, AllOf(HasSubstr(wrong + ":1:1:"), HasSubstr(wrong + ":3:1:"),
                               EndsWith("\n1 passed, 2 failed, 0 skipped\n")));
}

TEST(Script, EveryEncodingAndLineEndReadsAlike) {
  const std::string text = "# caf\u00E9\nalarm(5)\nalarm(0) = 4 # \u00E9\n";
  const std::string latin1 = "# caf\xE9\nalarm(5)\nalarm(0) = 4 # \xE9\n";
  std::string little, big, crlf, cr;
  for (const char c : latin1) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const char c : text) {
    crlf += c == '\n' ? "\r\n" : std::string(1, c);
    cr += c == '\n' ? '\r' : c;
  }
  const Reply plain = run_text(text);
  ASSERT_THAT(plain.out, HasSubstr("<stdin>:3:12: failure"));
  for (const std::string& bytes : {"\xEF\xBB\xBF" + text, latin1, "\xFF\xFE" + little,
                                   "\xFE\xFF" + big, little, big, crlf, cr}) {
    EXPECT_EQ(run_text(bytes).out, plain.out) << testing::PrintToString(bytes);
  }
}

TEST(Script, TextAsPeopleTypeAndPasteItReadsAsCleanText) {
  for (const char* scenario : {
           "\tnanosleep(\t100 ms\t)\t@\t100ms\t",
           "nanosleep(100\u00A0ms)\u00A0=\u202F0 @100ms",
           "nanosleep(100\xA0ms) @100ms # Latin-1.",
           "nanosleep(1_000\u00B5s) @1000 \u03BCs",
           "nanosleep(5\xB5s) @5us",
           "nanosleep(5\u00B5s) @5us # UTF-8, with a comment in Latin-1: caf\xE9",
           "nanosleep(\u22121s) = \u22121 EINVAL",
           "nanosleep(\x96"
           "1s) = -1 einval (Invalid argument)",
           "timer_create(CLOCK_REALTIME, {.sigev_signo = SIGUSR1, .sigev_value.sival_int = 7}) = "
           "t;\n"
           "timer_settime(t, 0, {.IT_VALUE = {.tv_sec = 1, .tv_nsec = 5,},});\n"
           "sigprocmask(SIG_BLOCK, [SIGUSR1])\n"
           "sigwaitinfo([SIGUSR1]) = SIGUSR1 {si_value={sival_int=7}} @1.000_000_005s",
       }) {
    EXPECT_TRUE(passes(scenario));
  }
}

TEST(Script, WhatIsNotTextIsRefused) {
  for (const std::string& bytes : {"\177ELF\2\1\0\0"s, "\xFF\xFEx"s, "\xFF\xFE\0\xD8x\0"s}) {
    const Reply reply = run_text(bytes);
    EXPECT_EQ(reply.status, 2);
    EXPECT_THAT(reply.out, HasSubstr("not text"));
  }
}

TEST(Script, AFileCutOffAnywhereStillGetsAVerdict) {
  const std::string whole =
      "profile linux\nhandler h {\n  count(SIGRTMIN) = 1..3 | 9 {overruns=0}\n}\n"
      "sigaction(SIGRTMIN+0, h, {flags=SA_RESTART|0, mask=[SIGHUP]})\n"
      "timer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = t\nrepeat 1 {\n"
      "  @0 main: timer_settime(t, TIMER_ABSTIME, {value=now+1.5s}) = 0 @0\n}\n"
      "@1s..2s any: expect SIGRTMIN {timer=t}\n";
  ASSERT_TRUE(passes(whole));
  for (size_t size = 0; size < whole.size(); ++size) {
    EXPECT_THAT(run_text(whole.substr(0, size)).out, EndsWith(" failed, 0 skipped\n")) << size;
  }
}

}  // namespace
}  // namespace timersim
