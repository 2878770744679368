#include <fmt/format.h>

#include <random>
#include <set>

#include "tests/tools/fixture.h"
#include "tools/analysis/explore/exploration.h"
#include "tools/analysis/explore/open_rules.h"
#include "tools/analysis/explore/saved_run.h"
#include "tools/cli/files.h"
#include "tools/language/parser.h"
#include "tools/language/profile_words.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/exploration_view.h"

namespace timersim::exploring {

using testing::HasSubstr;
using testing::Not;

constexpr const char* kAlarmThenPause = R"(sigaction(SIGALRM, catch)
alarm(1)
pause() = EINTR
expect SIGALRM
)";

constexpr const char* kAlarmThenSigsuspend = R"(sigaction(SIGALRM, catch)
sigprocmask(SIG_BLOCK, [SIGALRM])
alarm(1)
sigsuspend([]) = EINTR
expect SIGALRM
)";

constexpr const char* kReliesOnLinux = R"(sigprocmask(SIG_BLOCK, [SIGRTMIN])
timer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = t
timer_settime(t, 0, {value=100ms})
@500ms timer_settime(t, 0, {value=0})
sigtimedwait([SIGRTMIN], 0) = EAGAIN
)";

// With its lines joined, since long sentences are wrapped.
Reply explore_text(const std::string& scenario, std::vector<std::string> options = {}) {
  options.insert(options.begin(), {"explore", "-"});
  Reply reply = invoke(options, scenario);
  std::istringstream words(std::exchange(reply.out, ""));
  for (std::string word; words >> word;) reply.out += word + " ";
  return reply;
}

// The file passes as it is and breaks for that reason, and the saved run passes and shows `told`.
void expect_race(const std::string& scenario, std::vector<std::string> options,
                 const std::string& reason, const std::string& told) {
  SCOPED_TRACE(scenario);
  EXPECT_TRUE(passes(scenario));
  const ScratchFolder folder;
  const std::string saved = folder.path() + "/saved.tsim";
  options.insert(options.end(), {"--save", saved});
  const Reply reply = explore_text(scenario, options);
  EXPECT_EQ(reply.status, 1) << reply.err;
  EXPECT_THAT(reply.out, HasSubstr(reason));
  EXPECT_THAT(reply.out, Not(HasSubstr("cut short")));
  EXPECT_TRUE(passes(read_file(saved)));
  EXPECT_THAT(invoke({"trace", "--explain", saved}).out, HasSubstr(told));
}

TEST(Explore, FindsTheAlarmThatComesBeforePause) {
  EXPECT_EQ(explore_text(kAlarmThenPause, {"--delay", "500ms"}).status, 0);
  expect_race(kAlarmThenPause, {"--delay", "2s"},
              "If main is held up for 1s before line 3, main takes SIGALRM first, and pause never "
              "returns.",
              "main is held up for 1s");
}

TEST(Explore, FindsNoRaceWithSigsuspend) {
  EXPECT_EQ(explore_text(kAlarmThenSigsuspend, {"--delay", "2s"}).status, 0);
  EXPECT_EQ(explore_text(kAlarmThenSigsuspend, {"--delay", "2s", "--profile", "posix"}).status, 0);
}

TEST(Explore, FindsWhatReliesOnLinux) {
  EXPECT_EQ(explore_text(kReliesOnLinux, {"--profile", "linux"}).status, 0);
  const Reply reply = explore_text(kReliesOnLinux, {"--profile", "posix"});
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(reply.out, HasSubstr("signal_after_set = dropped_when_taken, the file holds"));
}

TEST(Explore, TriesTheOtherOrderOfATie) {
  expect_race(R"(sigprocmask(SIG_BLOCK, [SIGRTMIN])
timer_create(CLOCK_MONOTONIC, {signo=SIGRTMIN}) = a
timer_create(CLOCK_MONOTONIC, {signo=SIGRTMIN}) = b
timer_settime(a, 0, {value=1s})
timer_settime(b, 0, {value=1s})
sigwaitinfo([SIGRTMIN]) = SIGRTMIN {timer=a}
)",
              {}, "If timer b expires before timer a at 1s", "timer b goes first");
}

TEST(Explore, LetsASignalBeatATimeOutThatIsDueWithIt) {
  expect_race(
      "tally SIGALRM\nsigaction(SIGALRM, catch)\nalarm(1)\nsigtimedwait([SIGUSR1], 1s) = EAGAIN\n",
      {}, "the woken threads run before the time-out of main expires", "goes first");
}

TEST(Explore, TriesEachThreadThatMayTakeASignal) {
  expect_race(
      "tally SIGALRM\nsigaction(SIGALRM, catch)\npthread_create() = worker\nalarm(1)\n"
      "pause() = EINTR\n",
      {}, "If SIGALRM goes to worker rather than main at 1s, pause never returns.", "by choice");
}

TEST(Explore, TriesEachThreadFirst) {
  expect_race(R"(pthread_create() = worker
timerfd_create(CLOCK_MONOTONIC, 0) = f
timerfd_settime(f, 0, {value=1s})
read(f) = 1
worker: read(f) = never
)",
              {}, "If worker runs before main at 1s", "worker goes first");
}

TEST(Explore, VariesTheOrderOfSignalsOnlyUnderPosix) {
  const std::string scenario = R"(sigprocmask(SIG_BLOCK, [SIGUSR1, SIGUSR2])
kill(main, SIGUSR2)
kill(main, SIGUSR1)
sigwaitinfo([SIGUSR1, SIGUSR2]) = SIGUSR1
)";
  EXPECT_EQ(explore_text(scenario).status, 0);
  expect_race(scenario, {"--profile", "posix"}, "main dequeues SIGUSR2 before SIGUSR1",
              "SIGUSR2 goes first");
}

TEST(Explore, FindsTheDelayThatAddsAnOverrun) {
  const std::string scenario = R"(sigprocmask(SIG_BLOCK, [SIGUSR1])
timer_create(CLOCK_MONOTONIC, {signo=SIGUSR1}) = t
timer_settime(t, 0, {value=1s, interval=1s})
@2.75s sigwaitinfo([SIGUSR1]) = SIGUSR1 {overrun=1}
)";
  EXPECT_THAT(explore_text(scenario, {"--margin"}).out,
              HasSubstr("The least delay that breaks it is 250ms."));
}

TEST(Explore, MakesAnExpiryLate) {
  expect_race(
      "tally SIGALRM\nsigaction(SIGALRM, catch)\nalarm(1)\nsleep(2) = 0 | 1\n"
      "sigprocmask(SIG_BLOCK, [])\ncount(SIGALRM) = 1\n",
      {"--delay", "1.5s"}, "late", "late in noticing");
}

TEST(Explore, MakesACpuTimerLate) {
  expect_race(R"(sigprocmask(SIG_BLOCK, [SIGUSR1])
timer_create(CLOCK_PROCESS_CPUTIME_ID, {signo=SIGUSR1}) = t
timer_settime(t, 0, {value=100ms})
compute(110ms)
sigpending() = [SIGUSR1]
)",
              {"--delay", "20ms"}, "a CPU timer expires", "the check of CPU timers");
}

TEST(Explore, HoldsUpAHandlerBetweenItsCalls) {
  expect_race(R"(tally SIGALRM SIGUSR1
handler twice {
  count(SIGUSR1) = 0 | 1
  alarm(1)
  sigaction(SIGALRM, catch)
  sigpending() = []
}
sigaction(SIGALRM, catch)
sigaction(SIGUSR1, twice, {mask=[SIGALRM]})
raise(SIGUSR1)
)",
              {"--delay", "1s"}, "before line 6", "main is held up for 1s");
}

TEST(Explore, SavesARunInWhichLaterLinesCannotStart) {
  expect_race("alarm(1)\nsigaction(SIGALRM, catch)\nexpect SIGALRM\nalarm(0) = 0\n",
              {"--delay", "1s"}, "held up for 1s before line 2", "SIGALRM kills main");
}

TEST(Explore, SavesARunInWhichANameIsNeverGiven) {
  expect_race("alarm(1)\nalarm(0)\ntimer_create(CLOCK_REALTIME) = t\ntimer_gettime(t)\n",
              {"--delay", "1s"}, "held up for 1s before line 2", "SIGALRM kills main");
}

TEST(Explore, SavesARunInWhichTheRoundsOfARepeatDiffer) {
  expect_race(R"(signal(SIGALRM, catch)
setitimer(ITIMER_REAL, {value=80ms, interval=80ms})
repeat 2 {
  repeat 2 {
    poll([], 200ms) = EINTR
    expect SIGALRM
  }
}
)",
              {"--delay", "100ms"}, "main takes SIGALRM first", "held up for 80ms");
}

TEST(Explore, SavesARunInWhichAnEventNeverComes) {
  expect_race(R"(fork() = child
child: setrlimit(RLIMIT_CPU, 0)
child: compute(50ms) = never
child: expect killed SIGXCPU
waitpid(child) = 0 {signal=SIGXCPU}
)",
              {"--delay", "50ms"}, "compute returned 0", "the check of CPU timers");
}

TEST(Explore, VariesTheTickUnlessTheFileSetsIt) {
  const std::string scenario = "nanosleep(10ms) = 0 @10ms..20ms\nnanosleep(10ms) = 0 @20ms..39ms\n";
  expect_race(scenario, {"--profile", "posix"}, "If the system has ", "nanosleep");
  EXPECT_EQ(explore_text("hz 1000\n" + scenario, {"--profile", "posix"}).status, 0);
  EXPECT_EQ(explore_text(std::string("rule signal_after_set = withdrawn\n") + kReliesOnLinux,
                         {"--profile", "posix"})
                .status,
            0);
}

TEST(Explore, FindsTheMargin) {
  const Reply race = explore_text(kAlarmThenPause, {"--margin"});
  EXPECT_EQ(race.status, 1);
  EXPECT_THAT(race.out, HasSubstr("The least delay that breaks it is 1s."));
  const Reply safe = explore_text(kAlarmThenSigsuspend, {"--margin"});
  EXPECT_EQ(safe.status, 0);
  EXPECT_THAT(safe.out, HasSubstr("No delay up to 3600s breaks it."));
}

TEST(Explore, NeverSaysThatAFileHoldsWhenCutShort) {
  for (const std::string limit : {"--max-runs", "--max-steps"}) {
    const Reply reply = explore_text(kAlarmThenSigsuspend, {"--delay", "2s", limit, "3"});
    EXPECT_EQ(reply.status, 1);
    EXPECT_THAT(reply.out, HasSubstr("cut short"));
    EXPECT_THAT(reply.out, Not(HasSubstr("holds in")));
  }
}

TEST(Explore, IsBoundedInMemoryHoweverManyRunsAreAllowed) {
  const Source source("safe", kAlarmThenSigsuspend);
  const Profile& posix = *find_profile("posix");
  SearchOptions options{.delay = 25_ms, .max_runs = INT64_MAX};
  EXPECT_TRUE(explore(source, posix, options).holds());
  options.max_bytes = 20'000;
  const Exploration found = explore(source, posix, options);
  EXPECT_FALSE(found.holds());
  std::ostringstream out;
  write_exploration(out, source, found);
  EXPECT_THAT(out.str(), HasSubstr("undecided"));
  EXPECT_THAT(out.str(), HasSubstr("cut short at its limit on memory"));
}

TEST(Explore, KeepsOnlyTheStartOfALongRun) {
  const Source source("long", "repeat 30000 {\nalarm(0)\n}\nalarm(0) = 1\n");
  const Exploration found = explore(source, all_profiles().front(), {});
  EXPECT_THAT(found.accounts.front().consequence, HasSubstr("line 4 fails"));
  EXPECT_LT(found.accounts.front().seen.happenings.size(), 30'000);
}

TEST(Explore, RefusesBadOptions) {
  EXPECT_THAT(explore_text(kAlarmThenPause, {"--delay", "2"}).err, HasSubstr("--delay: "));
  const ScratchFolder folder;
  const std::string file = folder.write("mine.tsim", kAlarmThenPause);
  EXPECT_EQ(invoke({"explore", file, "--delay", "2s", "--save", file}).status, 2);
  EXPECT_EQ(invoke({"explore", file, "--delay", "2s", "--save", file + "/none"}).status, 2);
  EXPECT_EQ(read_file(file), kAlarmThenPause);
}

TEST(ChoiceSettings, ReserveNoWord) {
  EXPECT_TRUE(
      passes("fork() = choice\nchoice: fork() = rule\nrule: fork() = hold\nhold: alarm(1)\n"));
}

TEST(ChoiceSettings, AreCheckedAndMustComeUp) {
  const Reply unused = run_text("choice @5s after 1 call: expiry 2\nalarm(1)\n");
  EXPECT_EQ(unused.status, 1);
  EXPECT_THAT(unused.out, HasSubstr("this choice never came up"));
  for (const std::string line :
       {"choice", "choice @0 after 1 call: taker 0", "choice @0 after 0 calls: hold main",
        "choice @0 after 0 calls: stop", "rule hzz = 1", "rule hz = 0", "rule timerfd = maybe"}) {
    EXPECT_EQ(run_text(line + "\nalarm(1)\n").status, 2) << line;
  }
}

TEST(OpenRules, EachAnswerChangesTheProfileAndIsInTheManual) {
  const Profile& posix = *find_profile("posix");
  const std::string manual = read_file("docs/explore.md");
  for (const OpenRule& rule : open_rules()) {
    for (const std::string_view answer : rule.answers) {
      Profile other = posix;
      apply_answer(answer, other);
      for (const RuleInfo* changed : differing_rules(posix, other)) {
        EXPECT_THAT(manual, HasSubstr(fmt::format("`{}`", changed->name)));
        EXPECT_THAT(std::string(answer),
                    HasSubstr(fmt::format("{}={}", changed->name,
                                          answer_word(*changed, changed->value(other)))));
      }
      EXPECT_FALSE(differing_rules(posix, other).empty()) << answer;
    }
  }
}

TEST(OpenRules, TheManualSaysOfEveryRuleWhetherItIsVaried) {
  const std::string manual = read_file("docs/explore.md");
  for (const RuleInfo& rule : all_rules())
    EXPECT_THAT(manual, HasSubstr(fmt::format("`{}`", rule.name)));
}

TEST(OpenRules, FilesThatRelyOnOneAnswerDoNotHold) {
  const std::string timer =
      "sigprocmask(SIG_BLOCK, [SIGRTMIN, SIGALRM])\n"
      "timer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = t\n";
  const std::pair<std::string, std::string> cases[] = {
      {"timer_getoverrun(t) = 0", "line 3: POSIX leaves unspecified the overrun count"},
      {"timer_gettime(t, BADPTR) = EFAULT", "relies on it"},
      {"alarm(1)\nsleep(2) = 0", "relies on it"},
      {"alarm(5)\n@250ms alarm(0) = 5", "relies on it"},
      {"clock_gettime(CLOCK_MONOTONIC) = 0 {time=100s}", "relies on it"},
      {"getitimer(7) = EINVAL", "relies on it"},
      {"clock_gettime(CLOCK_BOOTTIME) = EINVAL", "linux_clocks = yes"},
      {"clock_nanosleep(CLOCK_THREAD_CPUTIME_ID, 0, 1s) = EINVAL", "thread_clock_unsupported"},
      {"timer_settime(t, 0, {value=100ms, interval=100ms})\n@580ms sigwaitinfo([SIGRTMIN])\n"
       "timer_getoverrun(t) = 4",
       "hz = 51"},
      {"timer_settime(t, 0, {value=1ms})\n@1s timer_delete(t)\nsigpending() = [SIGRTMIN]",
       "signal_after_delete = withdrawn"},
  };
  for (const auto& [lines, reason] : cases) {
    EXPECT_TRUE(passes(fmt::format("profile posix\n{}{}", timer, lines))) << lines;
    const Reply reply = explore_text(timer + lines, {"--profile", "posix"});
    EXPECT_EQ(reply.status, 1) << lines;
    EXPECT_THAT(reply.out, HasSubstr(reason));
    EXPECT_THAT(reply.out, Not(HasSubstr("holds in")));
  }
}

TEST(OpenRules, FilesThatAllowEveryAnswerHold) {
  const std::string create = "timer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = t\n";
  for (const std::string& scenario : std::vector<std::string>{
           create + "timer_getoverrun(t)",
           create + "timer_delete(t)\ntimer_gettime(t) = EINVAL",
           "repeat 32 {\n" + create + "}",
           "alarm(5)\nalarm(0) = 5",
           "alarm(5)\n@250ms alarm(0) = 4..5",
           "user root\nclock_settime(99, 1s) = EINVAL",
           "sigaction(SIGALRM, catch)\nalarm(1)\nsleep(5) = 3..4\nexpect SIGALRM",
       }) {
    const Reply reply = explore_text(scenario, {"--profile", "posix"});
    EXPECT_EQ(reply.status, 0) << scenario << '\n' << reply.out;
  }
}

// ---- Against plain enumeration ----

// Any result will do, so that every run goes on to its end. Times are in whole seconds.
std::string random_scenario(uint32_t seed, int lines, bool has_worker = true) {
  std::mt19937 random(seed);
  const auto one_of = [&](std::initializer_list<const char*> options) {
    return std::string(options.begin()[random() % options.size()]);
  };
  std::string text = R"(tally SIGUSR1 SIGUSR2 SIGALRM
handler look {
  sigpending()
}
sigaction(SIGUSR1, look)
sigaction(SIGUSR2, catch)
sigaction(SIGALRM, catch)
timer_create(CLOCK_MONOTONIC, {signo=SIGUSR1}) = a
timer_create(CLOCK_REALTIME, {signo=SIGUSR2}) = b
)";
  if (has_worker) text += "pthread_create() = worker\n";
  for (int line = 0; line < lines; ++line) {
    if (has_worker) text += one_of({"", "worker: "});
    text += one_of({"timer_settime(a, 0, {value=1s})", "timer_settime(a, 0, {value=2s})",
                    "timer_settime(b, 0, {value=1s})", "setitimer(ITIMER_REAL, {value=1s})",
                    "nanosleep(1s) = 0 | EINTR", "nanosleep(2s) = 0 | EINTR", "count(SIGUSR1)",
                    "sigprocmask(SIG_BLOCK, [SIGUSR1, SIGALRM])", "kill(main, SIGUSR1)",
                    "sigtimedwait([SIGUSR2], 1s) = SIGUSR2 | EAGAIN | EINTR"});
    text += "\n";
  }
  return text + "nanosleep(2s) = 0 | EINTR\n";
}

// Every answer to every question, and every delay that is a multiple of `step`.
void enumerate(const Scenario& scenario, const Schedule& schedule, Duration left, Duration step,
               std::set<Digest>& outcomes) {
  const Trial trial = run_trial(scenario, schedule);
  outcomes.insert(trial.outcome);
  for (size_t i = schedule.empty() ? 0 : schedule.back().question + 1; i < trial.questions.size();
       ++i) {
    const AskedQuestion& question = trial.questions[i];
    const auto go_on = [&](int64_t answer, Duration still_left) {
      Schedule longer = schedule;
      longer.push_back({i, answer});
      enumerate(scenario, longer, still_left, step, outcomes);
    };
    if (question.kind == ChoiceKind::signal || question.is_repeat) continue;
    for (size_t other = 1; other < question.candidates; ++other)
      go_on(static_cast<int64_t>(other), left);
    for (Duration delay = step; is_delay(question.kind) && delay <= left; delay += step)
      go_on(delay.ns(), left - delay);
  }
}

// The outcomes of the search, and those of enumeration.
std::pair<std::set<Digest>, std::set<Digest>> both_ways(const Source& source, Duration delay,
                                                        Duration step = 500_ms) {
  const Profile& profile = all_profiles().front();
  const SearchResult found = search(source, profile, {.delay = delay});
  EXPECT_FALSE(found.is_cut_short());
  std::pair<std::set<Digest>, std::set<Digest>> outcomes;
  for (const Witness& witness : found.witnesses) outcomes.first.insert(witness.outcome);
  Scenario scenario = *parse(source, profile);
  scenario.tolerance = delay;
  enumerate(scenario, {}, delay, step, outcomes.second);
  return outcomes;
}

TEST(Explore, AgreesWithEnumerationOnOrders) {
  size_t with_several = 0;
  for (uint32_t seed = 0; seed < 60; ++seed) {
    const Source source("random", random_scenario(seed, 5));
    const auto [searched, enumerated] = both_ways(source, 0_ns);
    EXPECT_EQ(searched, enumerated) << source.text();
    if (enumerated.size() > 1) ++with_several;
  }
  EXPECT_GT(with_several, 20);
}

// The search is not held to the enumeration's grid, so it may find more.
TEST(Explore, FindsAllThatEnumerationDoesWithDelays) {
  for (uint32_t seed = 0; seed < 30; ++seed) {
    const Source source("random", random_scenario(seed, 2, /*has_worker=*/false));
    const auto [searched, enumerated] = both_ways(source, 1_s);
    EXPECT_THAT(searched, testing::IsSupersetOf(enumerated)) << source.text();
  }
}

// With so little delay, a grid of nanoseconds leaves nothing out.
TEST(Explore, AgreesWithEnumerationOnDelaysOfSeveralThreads) {
  size_t changed_by_delay = 0;
  for (uint32_t seed = 0; seed < 12; ++seed) {
    const Source source("random", random_scenario(seed, 3));
    const auto [searched, enumerated] = both_ways(source, 2_ns, 1_ns);
    EXPECT_EQ(searched, enumerated) << source.text();
    if (enumerated != both_ways(source, 0_ns).second) ++changed_by_delay;
  }
  EXPECT_GT(changed_by_delay, 1);
}

TEST(Explore, SavesRunsThatReplayAsTheyWereFound) {
  const Profile& profile = all_profiles().front();
  const SearchOptions options{.delay = 1_s, .max_runs = 500};
  for (uint32_t seed = 0; seed < 15; ++seed) {
    const Source source("random", random_scenario(seed, 4));
    for (const Witness& witness : search(source, profile, options).witnesses) {
      const Account account = account_for(witness, source, profile, options);
      const auto text = saved_run(account, source, profile, "linux", "");
      ASSERT_TRUE(text) << text.error() << '\n' << source.text();
      const auto replayed = observe_run({"saved", *text}, profile, options.set_limits);
      const auto cells = [](const ObservedRun& run) {
        std::multiset<Happening::Cell> all;
        for (const auto& [key, happening] : run.happenings) all.insert(happening.cell);
        return all;
      };
      ASSERT_EQ(cells(*replayed), cells(account.seen)) << *text;
    }
  }
}

TEST(Explore, SavesEachBreakingRunThatItShowsForTheLibrary) {
  const SearchOptions options{.delay = 10_s, .max_runs = 60};
  int saved = 0;
  for (const std::string& path : find_scenarios({"scenarios"})) {
    const Source source(path, read_file(path));
    const Profile& profile = *profiles_of(source).front();
    for (const Account& account : explore(source, profile, options).accounts) {
      if (account.witness.holds) continue;
      const auto text = saved_run(account, source, profile, std::string(profile.name), "");
      ASSERT_TRUE(text) << path << ": " << text.error();
      EXPECT_TRUE(passes(*text)) << path;
      ++saved;
    }
  }
  EXPECT_GT(saved, 100);
}

// The hooks themselves must change nothing.
TEST(Explore, DefaultAnswersPassTheLibrary) {
  int files = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator("scenarios")) {
    if (entry.path().extension() != ".tsim") continue;
    const Source source(entry.path(), read_file(entry.path()));
    const auto scenario = parse(source, *profiles_of(source).front());
    if (!scenario || !scenario->choices.empty()) continue;
    Chooser defaults;
    RunListener nobody;
    EXPECT_FALSE(simulate(*scenario, nobody, nullptr, &defaults)) << entry.path();
    ++files;
  }
  EXPECT_GT(files, 100);
}

}  // namespace timersim::exploring
