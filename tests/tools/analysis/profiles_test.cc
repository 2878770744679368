// profiles, compare, and the warnings of --portability.
#include <set>

#include "kernel/profile.h"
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

TEST(Profiles, RulesComeBySubjectWithTheirSourcesInAHundredColumns) {
  const std::string freebsd = invoke({"profiles", "freebsd"}).out;
  EXPECT_THAT(freebsd, ContainsRegex("\nSignals\n  numbering "));
  EXPECT_THAT(freebsd, ContainsRegex("  sigqueue_max +128 +documented\n[^\n]*\\?\n +Source: "
                                     "kern_sig.c: max_pending_per_proc\n"));
  EXPECT_THAT(freebsd, HasSubstr("Whatever no rule covers is assumed to be as on Linux"));
  for (const Profile& profile : all_profiles()) {
    EXPECT_THAT(invoke({"profiles", std::string(profile.name)}).out,
                Not(ContainsRegex("[^\n]{101}")));
  }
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

TEST(Compare, DifferencesInKindComeBeforeSmallShiftsOfTime) {
  const std::string out =
      compare(
          "nanosleep(1s)\nsetitimer(ITIMER_REAL, {value=5s})\nsetitimer(ITIMER_REAL, NULL)\n"
          "getitimer(ITIMER_REAL)\n",
          {"linux", "linux-2.6.15", "freebsd"})
          .out;
  const std::string in_kind = out.substr(0, out.find("Every difference"));
  EXPECT_THAT(in_kind, ContainsRegex("linux +freebsd\n +linux-2.6.15\n"));
  EXPECT_THAT(in_kind, HasSubstr("line 4"));
  EXPECT_THAT(in_kind, Not(HasSubstr("line 1")));
  EXPECT_THAT(out, HasSubstr("line 1"));
  EXPECT_THAT(compare("nanosleep(1s)\n", {"linux", "linux-2.6.15"}).out,
              testing::StartsWith("These systems agree in kind."));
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

// ---- Assumed rules ----

std::string explained(const std::string& scenario, const std::string& profile) {
  return invoke({"trace", "--explain", "--profile", profile, "-"}, scenario).out;
}

// AIX's manual does not say what becomes of a deleted timer's signal.
const std::string kStale =
    "sigprocmask(SIG_BLOCK, [SIGRTMIN])\n"
    "repeat 2 {\ntimer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = t\n"
    "timer_settime(t, 0, {value=50ms})\nwait 1s\ntimer_delete(t)\nsigtimedwait([SIGRTMIN], 0)\n}\n";

TEST(Assumptions, AreToldOnceAtTheStepThatRestsOnThem) {
  const std::string text = explained(kStale, "aix");
  EXPECT_THAT(text,
              ContainsRegex("accepts SIGRTMIN[^\n]*\n +1s +This rests on an assumed rule, "
                            "signal_after_delete: What becomes[^\n]*\n +The assumed answer is "
                            "'delivered'; with 'dropped when taken' this would give EAGAIN @1s"));
  EXPECT_EQ(text.find("assumed rule"), text.rfind("assumed rule")) << text;
  EXPECT_THAT(invoke({"trace", "--format", "html", "--profile", "aix", "-"}, kStale).out,
              HasSubstr("assumed rule, signal_after_delete"));
  EXPECT_THAT(invoke({"trace", "--profile", "aix", "-"}, kStale).out, Not(HasSubstr("assumed")));
}

TEST(Assumptions, AreNotToldOfAMeasuredOrDocumentedRule) {
  for (const char* profile : {"linux", "linux-6.1", "freebsd"}) {
    EXPECT_THAT(explained(kStale, profile), Not(HasSubstr("assumed"))) << profile;
  }
}

TEST(Assumptions, IncludeSomethingThatWouldHappenAsWell) {
  EXPECT_THAT(
      explained("sigprocmask(SIG_BLOCK, [SIGUSR1])\nsigaction(SIGUSR1, catch)\nraise(SIGUSR1)\n"
                "raise(SIGUSR1)\nwait 1s\nsigprocmask(SIG_SETMASK, [])\nwait 1s\nalarm(0)\n",
                "aix"),
      ContainsRegex("1s +This rests on an assumed rule, queueing[^\n]*\n[^\n]*with 'all' there "
                    "would also be SIGUSR1 @1s"));
}

TEST(Assumptions, SmallShiftsOfTimeShareANoteAndACodeCountsOnlyIfExpected) {
  const std::string alarm = "sigaction(SIGALRM, catch)\nalarm(1)\nexpect SIGALRM";
  const std::string text = explained(alarm + "\n", "aix");
  EXPECT_THAT(text, ContainsRegex("by up to two ticks: [^\n]*expires_on_equal_tick = yes"));
  EXPECT_THAT(text, Not(HasSubstr("This rests")));
  EXPECT_THAT(explained(alarm + " {code=SI_KERNEL}\n", "aix"),
              HasSubstr("assumed rule, itimer_signal_code"));
  // A tick is no small shift to a sleep of a millisecond.
  EXPECT_THAT(explained("nanosleep(1ms)\n", "aix"), HasSubstr("with 'yes' this would give @1ms"));
}

TEST(Assumptions, AreNotToldOfWhatTheFileNeverLooksAt) {
  const std::string timer =
      "sigaction(SIGALRM, catch)\ntimer_create(CLOCK_REALTIME) = t\ntimer_settime(t, 0, "
      "{value=1s})\nexpect SIGALRM";
  EXPECT_THAT(explained(timer + "\n", "aix"), Not(HasSubstr("first_timer_id")));
  EXPECT_THAT(explained(timer + " {value=0}\n", "aix"), HasSubstr("first_timer_id"));
  const std::string failing = "setitimer(ITIMER_REAL, BADPTR) = EFAULT";
  EXPECT_THAT(explained(failing + "\n", "aix"), Not(HasSubstr("assumed")));
  EXPECT_THAT(explained(failing + " {value=0}\n", "aix"), HasSubstr("old_value_despite_error"));
}

TEST(Assumptions, ALongRunSaysThatItWasNotChecked) {
  const std::string text =
      "tally SIGALRM\nsigaction(SIGALRM, catch)\nualarm(10ms, 10ms)\nwait 100s\n";
  EXPECT_THAT(explained(text, "aix"), HasSubstr("too long to check for every assumed rule"));
  EXPECT_THAT(compare(text, {"linux", "aix"}).out, HasSubstr("may rest on, on linux, aix."));
}

TEST(Assumptions, CompareTellsThemEvenWhereSystemsAgree) {
  const std::string text = compare(kStale, {"linux-6.1", "aix", "posix"}).out;
  EXPECT_THAT(text, HasSubstr("These systems agree"));
  EXPECT_THAT(text,
              ContainsRegex(
                  "an assumed rule decides line 7: sigtimedwait[^\n]*\n  rule signal_after_delete: "
                  "[^\n]*\n    aix, posix: delivered \\(assumed\\)"));
}

// ---- Portability ----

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
      {overrun_after_set, 7,
       pending + "sigwaitinfo([SIGRTMIN])\ntimer_settime(t, 0, {value=1s})\ntimer_getoverrun(t)"},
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
      {jump_out_of_sleep, 2,
       "handler h {\nsiglongjmp(1)\n}\nsigaction(SIGALRM, h)\nalarm(1)\nsleep(2) = never\nexpect "
       "SIGALRM"},
      {long_usleep, 1, "usleep(1s)"},
      {early_wake_up, 1, "pthread_cond_timedwait(CLOCK_REALTIME, now+1s) = ETIMEDOUT"},
      {bad_pointer, 1, "getitimer(ITIMER_REAL, BADPTR) = EFAULT"},
      {stacked_handlers, 6,
       "sigaction(SIGRTMIN, catch)\nsigaction(SIGRTMAX, catch)\n"
       "sigprocmask(SIG_BLOCK, [SIGRTMIN, SIGRTMAX])\nraise(SIGRTMIN)\nraise(SIGRTMAX)\n"
       "sigprocmask(SIG_SETMASK, [])\nexpect SIGRTMAX\nexpect SIGRTMIN"},
      {select_time_left, 1, "select([], 1s) = 0 {rem=0}"},
      {suspend, 2, "user root\nsuspend 1h"},
      {soft_cpu_limit, 3,
       "sigaction(SIGXCPU, SIG_IGN)\nsetrlimit(RLIMIT_CPU, {cur=1, max=5})\ncompute(1500ms)"},
      {hard_cpu_limit, 3,
       "setrlimit(RLIMIT_CPU, {cur=1, max=1})\ncompute(2s) = never\nexpect killed SIGKILL"},
      {timerfd_call, 1, "timerfd_create(CLOCK_MONOTONIC, 0)"},
      {signalfd_call, 1, "signalfd(-1, [SIGUSR1], 0)"},
      {prctl_slack, 1, "prctl(PR_SET_TIMERSLACK, 1ms)"},
      {prctl_timer_ids, 1, "prctl(PR_TIMER_CREATE_RESTORE_IDS, 1)"},
      {adjtimex_call, 2, "user root\nadjtimex({tai=37})"},
      {thread_rusage, 1, "getrusage(RUSAGE_THREAD)"},
      {signal_call, 4, "tally SIGUSR1\nsignal(SIGUSR1, catch)\nraise(SIGUSR1)\nraise(SIGUSR1)"},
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

TEST(Portability, WarnsWhicheverAnswerTheSystemGives) {
  const std::string blocked = "sigprocmask(SIG_BLOCK, [SIGUSR1])\n";
  for (const char* profile : {"linux", "freebsd"}) {
    const auto warnings = [&](const std::string& lines) {
      return invoke({"run", "--portability", "--profile", profile, "-"}, blocked + lines).out;
    };
    EXPECT_THAT(warnings("raise(SIGUSR1)\nraise(SIGUSR1)\n"), HasSubstr("note:   all: freebsd"));
    EXPECT_THAT(warnings("sigaction(SIGUSR1, SIG_IGN)\nraise(SIGUSR1)\n"),
                HasSubstr(statement_of(OpenPoint::blocked_and_ignored)));
  }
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
