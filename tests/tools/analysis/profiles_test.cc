// profiles, compare, and the warnings of --portability.
#include <set>

#include "tests/tools/fixture.h"
#include "tools/analysis/open_points.h"

namespace timersim {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

TEST(Profiles, EachRuleShowsHowItIsKnown) {
  EXPECT_THAT(invoke({"profiles", "linux-6.18"}).out,
              ContainsRegex("signal_after_delete +dropped when taken +measured"));
  const std::string aix = invoke({"profiles", "AIX"}).out;
  EXPECT_THAT(aix, ContainsRegex("unprivileged_floor_ms +10 +documented"));
  EXPECT_THAT(aix, ContainsRegex("relative_ceiling_seconds +[0-9]+ +assumed"));
  EXPECT_THAT(aix, Not(HasSubstr("measured")));
}

TEST(Profiles, AnUnknownNameIsAnError) {
  const Reply reply = invoke({"profiles", "solrais"});
  EXPECT_EQ(reply.status, 2);
  EXPECT_THAT(reply.err, HasSubstr("did you mean 'solaris'?"));
}

Reply compare(const std::string& scenario, const std::vector<std::string>& profiles) {
  std::vector<std::string> words = {"compare", "-"};
  for (const std::string& profile : profiles) words.insert(words.end(), {"--profile", profile});
  return invoke(words, scenario);
}

TEST(Compare, SystemsThatAgreeShareAColumn) {
  const Reply reply = compare(
      "setitimer(ITIMER_REAL, {value=5s})\nsetitimer(ITIMER_REAL, NULL)\n"
      "getitimer(ITIMER_REAL) = EIO\n",  // A mismatch does not stop it.
      {"linux", "freebsd", "linux-6.1", "solaris"});
  EXPECT_EQ(reply.status, 0);
  EXPECT_THAT(reply.out, ContainsRegex("^  linux +freebsd\n  linux-6.1 +solaris\n"));
  EXPECT_THAT(reply.out, ContainsRegex("line 3: [^\n]*\n +0 +0\n +value=0 +value=5s\n\n"));
  EXPECT_THAT(reply.out, Not(HasSubstr("line 2")));
}

TEST(Compare, NamesOnlyTheRulesThatMatter) {
  const Reply reply = compare(
      "sigaction(SIGRTMIN, SIG_IGN)\n"
      "timer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = t\n"
      "timer_settime(t, 0, {value=100ms, interval=100ms})\n"
      "@350ms sigaction(SIGRTMIN, catch)\nexpect SIGRTMIN\n",
      {"linux", "linux-6.1"});
  EXPECT_THAT(reply.out, ContainsRegex("@350ms +@400ms"));
  EXPECT_THAT(reply.out, HasSubstr("event of main, number 1\n  rule ignored_timer:"));
  EXPECT_EQ(reply.out.find("  rule "), reply.out.rfind("  rule "));
}

TEST(Compare, WithNoProfileNamedItTakesAll) {
  EXPECT_THAT(compare("sigpending()\n", {}).out,
              ContainsRegex("^These systems agree: linux, .*, posix\n$"));
}

TEST(Compare, RefusesAWrongFileOrASingleProfile) {
  EXPECT_EQ(compare("alarm(\n", {}).status, 2);
  EXPECT_EQ(compare("alarm(1)\n", {"aix"}).status, 2);
}

TEST(Compare, AnEndlessScenarioIsCutShortAndSaysSo) {
  const Reply reply = invoke({"compare", "--max-steps", "500", "-"},
                             "sigaction(SIGALRM, catch)\nualarm(1ms, 1ms)\nwait 1d\n");
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(reply.out, HasSubstr("limit on steps"));
}

struct OpenCase {
  OpenPoint point;
  int line;
  std::string scenario;
};

std::vector<OpenCase> open_cases() {
  using enum OpenPoint;
  const std::string timer = "timer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = t\n";
  const std::string block = "sigprocmask(SIG_BLOCK, [SIGRTMIN, SIGALRM, SIGUSR1])\n";
  const std::string pending =
      block + timer + "timer_settime(t, 0, {value=1s, interval=1s})\nwait 40s\n";
  const std::string tally =
      "tally SIGALRM SIGUSR1\nsigaction(SIGALRM, catch)\nsigaction(SIGUSR1, catch)\n";
  return {
      {set_with_signal_pending, 5, pending + "timer_settime(t, 0, {value=1s})"},
      {deleted_with_signal_pending, 5, pending + "timer_delete(t)"},
      {exec_with_signal_pending, 5, pending + "exec()"},
      {overrun_before_delivery, 5, pending + "timer_getoverrun(t)"},
      {overrun_without_signal, 2,
       "timer_create(CLOCK_REALTIME, {notify=SIGEV_NONE}) = t\ntimer_getoverrun(t)"},
      {overrun_limit, 5, pending + "sigwaitinfo([SIGRTMIN])"},
      {timer_limit, 4, "repeat 32 {\n" + timer + "}\n" + timer},
      {invalid_timer_id, 3, timer + "timer_delete(t)\ntimer_gettime(t) = EINVAL"},
      {others_cpu_clock, 2, "fork() = c\ntimer_create(cpuclock(c), {signo=SIGUSR1})"},
      {default_signal, 1, "timer_create(CLOCK_REALTIME)"},
      {further_clocks, 1, "clock_gettime(CLOCK_BOOTTIME)"},
      {timer_id_value, 1, "timer_create(CLOCK_REALTIME, {signo=SIGUSR1}) = t {id=0}"},
      {callback_mask, 2,
       "handler f {\nsigprocmask(SIG_BLOCK, [])\n}\n"
       "timer_create(CLOCK_REALTIME, {notify=SIGEV_THREAD, function=f}) = t\n"
       "timer_settime(t, 0, {value=1s})\nany: expect callback"},
      {odd_timer_setting, 2, timer + "timer_settime(t, 2, {value=1s})"},
      {bad_idle_interval, 2, timer + "timer_settime(t, 0, {interval={nsec=-1}}) = EINVAL"},
      {itimer_mixed, 2, "setitimer(ITIMER_REAL, {value=1s})\nalarm(2)"},
      {itimer_granularity, 1, "setitimer(ITIMER_REAL, {value=15ms})"},
      {unknown_itimer, 1, "getitimer(7) = EINVAL"},
      {null_itimer_setting, 1, "setitimer(ITIMER_REAL, NULL)"},
      {huge_itimer_value, 1, "setitimer(ITIMER_REAL, {value=365d})"},
      {itimer_reload_while_pending, 3,
       block + "setitimer(ITIMER_REAL, {value=1s, interval=1s})\n@5s getitimer(ITIMER_REAL)"},
      {alarm_rounding, 2, "alarm(3)\n@400ms alarm(0)"},
      {sleep_and_alarm, 3, block + "alarm(1)\nsleep(2)"},
      {sleep_rounding, 5, tally + "ualarm(500ms, 0)\nsleep(2)"},
      {clock_resolution, 1, "clock_getres(CLOCK_REALTIME)"},
      {clock_privilege, 1, "clock_settime(CLOCK_REALTIME, now+1s) = EPERM"},
      {setting_other_clock, 1, "clock_settime(CLOCK_PROCESS_CPUTIME_ID, 1s) = EINVAL"},
      {monotonic_origin, 1, "clock_gettime(CLOCK_MONOTONIC) = 0 {time=100s}"},
      {clock_step, 3, "user root\nalarm(5)\nclock_settime(CLOCK_REALTIME, now+1s)"},
      {cpu_accounting, 1, "clock_gettime(CLOCK_THREAD_CPUTIME_ID)"},
      {signal_order, 7,
       tally + block + "raise(SIGALRM)\nraise(SIGUSR1)\nsigprocmask(SIG_SETMASK, [])"},
      {repeated_signal, 3, block + "raise(SIGUSR1)\nraise(SIGUSR1)"},
      {blocked_and_ignored, 3, block + "sigaction(SIGUSR1, SIG_IGN)\nraise(SIGUSR1)"},
      {choice_of_thread, 5, tally + "pthread_create() = w\nkill(main, SIGUSR1)"},
      {simultaneous_timers, 6,
       block + timer + "timer_settime(t, 0, {value=1s})\n" + timer +
           "timer_settime(t, 0, {value=1s})\nwait 2s"},
  };
}

TEST(Portability, EachOpenPointIsReportedAtItsLineWithWhatSystemsDo) {
  std::set<OpenPoint> tried;
  for (const auto& [point, line, scenario] : open_cases()) {
    tried.insert(point);
    const Reply reply = invoke({"run", "--portability", "-"}, scenario);
    EXPECT_EQ(reply.status, 0) << reply.out;
    const std::string warning = "<stdin>:" + std::to_string(line) + ":[0-9]+: warning: ";
    EXPECT_THAT(reply.out, ContainsRegex(warning + statement_of(point))) << scenario;
    EXPECT_THAT(reply.out, HasSubstr("note: " + practice_on(point).back()));
  }
  EXPECT_EQ(tried.size(), static_cast<size_t>(OpenPoint::simultaneous_timers) + 1);
}

TEST(Portability, APortableScenarioGetsNoWarning) {
  const std::string scenario =
      "sigaction(SIGRTMIN, catch)\nsigaction(SIGALRM, catch)\nsigprocmask(SIG_BLOCK, [SIGRTMIN])\n"
      "timer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = t\n"
      "timer_settime(t, 0, {value=100ms, interval=100ms})\n"
      "@550ms sigprocmask(SIG_UNBLOCK, [SIGRTMIN])\nexpect SIGRTMIN\ntimer_getoverrun(t) = 4\n"
      "timer_delete(t)\nalarm(3)\nalarm(2) = 3\nsleep(5) = 3\nexpect SIGALRM\n";
  EXPECT_EQ(invoke({"run", "--profile", "posix", "-"}, scenario).out,
            "pass  <stdin> (posix)\n1 passed, 0 failed, 0 skipped\n");
}

TEST(Portability, WarningsComeOnlyWhenAskedFor) {
  const std::string scenario = "setitimer(ITIMER_REAL, NULL)\n";
  EXPECT_THAT(invoke({"run", "--profile", "posix", "-"}, scenario).out, HasSubstr("warning:"));
  EXPECT_THAT(run_text(scenario).out, Not(HasSubstr("warning:")));
}

}  // namespace
}  // namespace timersim
