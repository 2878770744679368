// The rules by which a scenario runs, and above all that what is wrong fails.
#include "tests/tools/fixture.h"

namespace timersim {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// A scenario with a gap, '?'. It holds with each of `right` there, and fails with each of `wrong`.
struct Gap {
  std::string scenario;
  std::vector<std::string> right;
  std::vector<std::string> wrong;
};

void check_gaps(const std::vector<Gap>& gaps) {
  for (const Gap& gap : gaps) {
    const auto filled = [&](const std::string& text) {
      return std::string(gap.scenario).replace(gap.scenario.find('?'), 1, text);
    };
    for (const std::string& text : gap.right) EXPECT_TRUE(passes(filled(text)));
    for (const std::string& text : gap.wrong) {
      const Reply reply = run_text(filled(text));
      EXPECT_EQ(reply.status, 1) << filled(text) << '\n' << reply.out;
    }
  }
}

const std::string kCatch = "sigaction(SIGALRM, catch)\nsigaction(SIGUSR1, catch)\n";
const std::vector<std::string> kOneSecond = {"1s", "1s..2s", "0..1s", "1s | 3s"};
const std::vector<std::string> kNotOneSecond = {"999999999ns", "1000000001ns", "0..999999999ns",
                                                "1000000001ns..2s", "0 | 2s"};

TEST(Checker, ACallStartsOnceItsThreadIsFreeAndItsTimeHasCome) {
  check_gaps({
      {"alarm(5)\nalarm(0) @?", {"0"}, {"1ns"}},
      {"sleep(1)\nalarm(0) @?", kOneSecond, kNotOneSecond},
      {"@1s alarm(0) @?", kOneSecond, kNotOneSecond},
      {"sleep(1)\n@? alarm(0)", {"1s", "2s"}, {"999999999ns"}},
      {"wait 1s\n@? alarm(0)", {"1s", "2s"}, {"999999999ns"}},
      {"wait 400ms\nwait until 1s\nalarm(0) @?", kOneSecond, kNotOneSecond},
      {"handler h {\ncompute(1s)\n}\nsigaction(SIGUSR1, h)\npthread_create() = w\n"
       "tgkill(w, SIGUSR1)\nw: expect SIGUSR1\nw: alarm(0) @?",
       kOneSecond, kNotOneSecond},
      {"fork() = kid\nkill(kid, SIGSTOP)\n?\nkid: alarm(0)", {"kill(kid, SIGCONT)"}, {""}},
  });
}

TEST(Checker, ABlockedCallIsCheckedWhenItReturns) {
  check_gaps({
      {"sleep(1) = 0 @?", kOneSecond, kNotOneSecond},
      {"pthread_create() = w\nw: sleep(1)\nalarm(0) @?", {"0"}, {"1s"}},
      {"pthread_create() = w\nw: sleep(1) = ?\nalarm(0)", {"0"}, {"1"}},
      {kCatch + "alarm(1)\nnanosleep(2s) = EINTR {rem=?}\nexpect SIGALRM", kOneSecond,
       kNotOneSecond},
      {"raise(SIGTERM) ?\nexpect killed SIGTERM", {"", "= never"}, {"= 0"}},
  });
}

TEST(Checker, OnlyTheWrittenResultAndFieldsMatch) {
  check_gaps({
      {"alarm(5)\nalarm(0) ?",
       {"", "= 5", "= 5..6", "= 4..5", "= 0 | 5"},
       {"= 4", "= 6", "= 6..9", "= 4 | 6", "= EINVAL", "= never"}},
      {"timer_gettime(99) ?", {"= EINVAL", "= 0 | EINVAL"}, {"", "= 0", "= EFAULT", "= never"}},
      {"timer_create(99) ?", {"= EINVAL"}, {"= t"}},
      {"clock_nanosleep(CLOCK_MONOTONIC_RAW, 0, 1s) = ?", {"ENOTSUP", "EOPNOTSUPP"}, {"EINVAL"}},
      {"alarm(5)\ngetitimer(ITIMER_REAL) = 0 {?}",
       {"value=5s", "interval=0", "value=5s, interval=0"},
       {"value=4s", "value=5s, interval=1us"}},
      {"sigpending() = ?", {"[]"}, {"[SIGALRM]"}},
      {"sleep(1) = never\nwait ?", {"999999999ns"}, {"1s"}},
      {"fork() = kid\nkid: alarm(5)\n?\nkid: alarm(0) = 0", {"fork() = kid"}, {""}},
  });
}

TEST(Checker, AnExpectTakesTheOldestEventOfItsThread) {
  const std::string timers = kCatch +
                             "timer_create(CLOCK_MONOTONIC, {value=7}) = t\n"
                             "timer_create(CLOCK_MONOTONIC) = u\ntimer_settime(t, 0, {value=1s})\n";
  check_gaps({
      {kCatch + "alarm(1)\n@? expect SIGALRM", kOneSecond, kNotOneSecond},
      {kCatch + "alarm(1)\nwait 2s\n@? expect SIGALRM", kOneSecond, kNotOneSecond},
      {kCatch + "alarm(1)\nexpect ?", {"SIGALRM"}, {"SIGUSR1", "killed SIGALRM"}},
      {"alarm(1)\nexpect ?", {"killed SIGALRM"}, {"SIGALRM", "killed SIGTERM"}},
      {timers + "expect SIGALRM {?}",
       {"code=SI_TIMER, timer=t, value=7, overrun=0"},
       {"code=SI_USER", "timer=u", "value=8", "overrun=1"}},
      {kCatch + "alarm(1)\nraise(SIGUSR1)\nwait 2s\n?",
       {"expect SIGUSR1\nexpect SIGALRM"},
       {"expect SIGALRM\nexpect SIGUSR1"}},
      {kCatch + "pthread_create() = w\ntgkill(w, SIGUSR1)\n?: expect SIGUSR1",
       {"w", "any"},
       {"main"}},
      {"handler f {\n}\ntimer_create(CLOCK_MONOTONIC, {notify=SIGEV_THREAD, function=f}) = t\n"
       "timer_settime(t, 0, {value=1s})\nwait 2s\n?",
       {"@1s any: expect callback"},
       {"", "@2s any: expect callback", "any: expect SIGALRM"}},
  });
}

TEST(Checker, NothingGoesUnnoticed) {
  check_gaps({
      {kCatch + "raise(SIGUSR1)\n?", {"expect SIGUSR1"}, {"", "expect SIGUSR1\nexpect SIGUSR1"}},
      {kCatch + "pthread_create() = w\nraise(SIGUSR1)\n?: alarm(0)\nexpect SIGUSR1",
       {"w"},
       {"main"}},
      {"alarm(1)\nwait 2s\n?", {"expect killed SIGALRM"}, {""}},
      {"tally ?\n" + kCatch + "raise(SIGUSR1)\nalarm(0)", {"SIGUSR1"}, {"SIGALRM"}},
      {"pthread_create() = w\nw: pthread_exit()\n?: alarm(0)", {"main"}, {"w"}},
      {"alarm(1)\nsleep(2) ?\nexpect killed SIGALRM", {"", "= never"}, {"= 0", "@2s"}},
      {"pause() ?", {"= never"}, {"", "= EINTR"}},
  });
}

TEST(Checker, TheRunEndsWithItsLastLineAndScriptedCall) {
  const std::string handled = "\n}\nsigaction(SIGALRM, h)\nalarm(1)\nexpect SIGALRM\n";
  check_gaps({
      {"alarm(1)\nwait ?", {"999999999ns"}, {"1s"}},
      {"alarm(1)\nnanosleep(?)", {"999999999ns"}, {"2s"}},
      {"handler h {\n?" + handled, {"pause()", "alarm(0) = 0"}, {"alarm(0) = 1"}},
      {"handler h {\ncount(SIGALRM) = ?" + handled + "alarm(1)\nexpect SIGALRM",
       {"1..2"},
       {"1", "2"}},
      {"repeat 2 {\nalarm(5) = ?\n}", {"0 | 5"}, {"0", "5"}},
  });
}

TEST(Checker, AtOneInstantExpiriesComeBeforeSignalsAndSignalsBeforeTheScript) {
  check_gaps({
      {kCatch + "alarm(1)\nnanosleep(1s) = ? @1s\n@1s expect SIGALRM", {"0"}, {"EINTR"}},
      {kCatch + "alarm(1)\n@? alarm(0)", {"999999999ns"}, {"1s"}},
      {"hz 100\nhighres ?\n" + kCatch + "timer_create(CLOCK_MONOTONIC) = t\n" +
           "@5ms timer_settime(t, TIMER_ABSTIME, {value=start-1s})\n@5ms expect SIGALRM",
       {"on"},
       {"off"}},
  });
}

TEST(Checker, ComputeCountsExactTimeWithItsHandlersAside) {
  check_gaps({
      {"compute(1s) @?", kOneSecond, kNotOneSecond},
      {kCatch + "alarm(1)\ncompute(2s, kernel)\n@? expect SIGALRM", kOneSecond, kNotOneSecond},
      {"handler h {\ncompute(5s)\n}\nsigaction(SIGALRM, h)\nalarm(1)\ncompute(2s) @?\n"
       "expect SIGALRM",
       {"7s"},
       {"2s", "6s"}},
      {"cpus ?\npthread_create() = w\nw: compute(1s) @1s\ncompute(1s)", {"2"}, {"1"}},
  });
}

TEST(Checker, AFailureShowsItsLineWhatWasExpectedWhatHappenedAndTheLastEvents) {
  EXPECT_THAT(run_text("alarm(5)\nwait 1s\nalarm(0) = 3\n").out,
              AllOf(HasSubstr("<stdin>:3:12: failure"), HasSubstr("| alarm(0) = 3\n"),
                    HasSubstr("expected: 3\n"), HasSubstr("actual:   4\n"),
                    HasSubstr("last kernel events:"), HasSubstr("ITIMER_REAL armed")));
}

TEST(Checker, AFailureSaysWhy) {
  const std::pair<std::string, std::string> cases[] = {
      {kCatch + "expect SIGALRM", "no timer is armed"},
      {kCatch + "sigprocmask(SIG_BLOCK, [SIGALRM])\nalarm(1)\nexpect SIGALRM",
       "SIGALRM is pending, but main blocks it"},
      {"sigaction(SIGALRM, SIG_IGN)\nalarm(1)\nexpect SIGALRM", "SIGALRM is ignored"},
      {"setitimer(ITIMER_PROF, {value=1s})\npause()", "no thread is computing"},
      {"pause() = never\nalarm(0)", "main is still in pause(), from line 1"},
      {"exit(0)\nalarm(0)", "main has ended"},
      {"alarm(1)\nexpect SIGALRM", "killed SIGALRM"},
      {kCatch + "alarm(1)\nwait 2s", "@1s expect SIGALRM"},
  };
  for (const auto& [scenario, reason] : cases) {
    const Reply reply = run_text(scenario);
    EXPECT_EQ(reply.status, 1) << scenario;
    EXPECT_THAT(reply.out, HasSubstr(reason));
  }
}

TEST(Checker, TheLimitOnStepsEndsARunThatWouldNot) {
  const std::string busy =
      "tally SIGALRM\n" + kCatch + "setitimer(ITIMER_REAL, {value=1ms, interval=1ms})\n";
  for (const std::string& scenario :
       {busy + "expect SIGUSR1", busy + "wait 1d",
        std::string("repeat 1000000000000 {\nalarm(0)\n}"),
        std::string("handler h {\nraise(SIGUSR1)\n}\nsigaction(SIGUSR1, h)\nraise(SIGUSR1)")}) {
    const Reply reply = invoke({"run", "--max-steps", "1000", "-"}, scenario);
    EXPECT_EQ(reply.status, 1) << scenario;
    EXPECT_THAT(reply.out, HasSubstr("limit of 1000 steps"));
  }
  EXPECT_THAT(invoke({"run", "--max-steps", "1000", "-"}, busy + "wait 10ms").out,
              Not(HasSubstr("FAIL")));
}

}  // namespace
}  // namespace timersim
