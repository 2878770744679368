// The checker on real kernels, through the binary: only that can exec itself or be a guest's init.
// The scenarios expect no exact time or count, so that a busy machine cannot fail them.
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "kernel/rules.h"
#include "tests/tools/fixture.h"
#include "tools/analysis/fuzz/shrinker.h"
#include "tools/language/parser.h"
#include "tools/machines/host/host.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

using testing::HasSubstr;

class Host : public testing::Test {
 protected:
  std::string run(const std::string& scenario,
                  const std::string& options = "--on host --tolerance 20s",
                  const std::string& command = "run") {
    file_ = folder_.write("it.tsim", scenario);
    FILE* const pipe =
        popen(("./timersim " + command + " " + options + " '" + file_ + "' 2>&1").c_str(), "r");
    std::array<char, 16384> output{};
    const size_t size = std::fread(output.data(), 1, output.size(), pipe);
    pclose(pipe);
    return {output.data(), size};
  }

  const ScratchFolder folder_;
  std::string file_;
};

TEST_F(Host, RunsHandlersThreadsForkAndExec) {
  EXPECT_THAT(run("handler look {\n  sigpending() = []\n}\nsigaction(SIGUSR1, look)\n"
                  "pthread_create() = worker\ntgkill(worker, SIGUSR1)\nworker: expect SIGUSR1 "
                  "{code=SI_TKILL}\n"
                  "fork() = child\nchild: exec()\nchild: ualarm(50ms, 0)\n"
                  "@50ms child: expect killed SIGALRM\nwaitpid(child) = 0 {signal=SIGALRM}\n"),
              HasSubstr("1 passed, 0 failed, 0 skipped"));
}

TEST_F(Host, AnOrphanIsGoneByTheLineAfterItsEnd) {
  EXPECT_THAT(run("fork() = child\nexit(0)\nchild: kill(main, SIGUSR1) = ESRCH\n"),
              HasSubstr("1 passed, 0 failed, 0 skipped"));
}

// The host tells that a call wrote nothing by a pattern in its buffer, which no real value may
// equal.
TEST_F(Host, AnOutputIsSeenWhateverItsValue) {
  EXPECT_THAT(run("sigprocmask(SIG_SETMASK, [SIGRTMAX]) = 0 {old=[]}\n"
                  "sigprocmask(SIG_SETMASK, []) = 0 {old=[SIGRTMAX]}\n"),
              HasSubstr("1 passed, 0 failed, 0 skipped"));
}

TEST_F(Host, NoToleranceExcusesAnEarlySignalOrAWrongError) {
  EXPECT_THAT(run("sigaction(SIGALRM, catch)\nualarm(10ms, 0)\n@1min expect SIGALRM\n"),
              HasSubstr("failure: SIGALRM came at"));
  EXPECT_THAT(run("timer_delete(99) = EFAULT\n"),
              HasSubstr("failure: timer_delete failed with EINVAL"));
}

TEST_F(Host, UpdateWritesWhatTheKernelDidWithoutItsLatency) {
  EXPECT_THAT(
      run("sigaction(SIGALRM, catch)\r\nalarm(1)\r\npause() = 0 @990ms\r\ntimer_delete(9)\r\n",
          "--on host --tolerance 20s --update"),
      HasSubstr(": updated"));
  EXPECT_EQ(read_file(file_),
            "sigaction(SIGALRM, catch)\r\nalarm(1)\r\npause() = EINTR @990ms\r\n"
            "@1s expect SIGALRM {code=SI_KERNEL}\r\ntimer_delete(9) = EINVAL\r\n");
}

TEST_F(Host, UpdateLeavesAFileThatItCannotMend) {
  const std::string scenario =
      "fork() = child\nchild: exit(0)\nwaitpid(child)\nchild: alarm(1) = 7\n";
  EXPECT_THAT(run(scenario, "--on host --tolerance 20s --update"), HasSubstr("not updated"));
  EXPECT_EQ(read_file(file_), scenario);
}

TEST_F(Host, TraceShowsCallsAndHandlers) {
  EXPECT_THAT(run("sigaction(SIGUSR1, catch)\nraise(SIGUSR1)\ntimer_delete(9) = 0\n",
                  "--on host --tolerance 20s", "trace"),
              testing::AllOf(HasSubstr("SIGUSR1 delivered to main"), HasSubstr("EINVAL")));
}

TEST_F(Host, AFileThatCannotHoldThereIsSkippedWithTheReason) {
  const std::pair<std::string, std::string> cases[] = {
      // None of these calls could do harm even if it were made.
      {"clock_settime(CLOCK_MONOTONIC, now) = EINVAL\n", "it sets a clock"},
      {"adjtimex(BADPTR) = EFAULT\n", "it sets a clock"},
      {"handler h {\n  adjtimex(BADPTR)\n}\nalarm(0)\n", "it sets a clock"},
      {"repeat 1 {\n  suspend 0\n}\n", "it suspends the machine"},
      {"prctl(PR_GET_TIMERSLACK)\n", "slack of 0"},
      {"kill(12345, 0)\n", "plain number"},
      {"profile aix\nalarm(0)\n", "another system"},
      {"hz 7\nalarm(0)\n", "tick is"},
      {"cpus 1\nalarm(0)\n", "it sets cpus"},
      {"choice @0 after 0 calls: hold main 1ms\nalarm(0)\n", "it has 'choice' settings"},
      {"rule timer_rests = no\nalarm(0)\n", "it sets a rule"},
      {"wait 1h\n", "it would take 3600s"},
  };
  for (const auto& [scenario, reason] : cases) {
    EXPECT_THAT(run(scenario), testing::AllOf(HasSubstr(reason), HasSubstr("0 failed, 1 skipped")));
  }
}

// Runs a file on this machine as if plan_run() had failed to skip it.
std::optional<Failure> run_unplanned(const std::string& text) {
  const Source source("it.tsim", text);
  Scenario scenario = parse(source, all_profiles().front()).value();
  scenario.tolerance = 20_s;
  RunListener nobody;
  return run_on_kernel(scenario, RunningKernel::find(/*is_guest=*/false), Plan{}, nobody).failure;
}

// The kernel itself would give EFAULT for these, and change nothing.
TEST(SecondLock, AProcessOnAHostRefusesToSetOrAdjustAClock) {
  for (const std::string call : {"clock_settime(CLOCK_REALTIME, BADPTR)", "adjtimex(BADPTR)"}) {
    const std::optional<Failure> failure = run_unplanned(call + " = EFAULT\n");
    EXPECT_EQ(failure.value_or(Failure{}).actual, "EPERM") << call;
  }
}

TEST(SecondLock, TheControllerRefusesToSuspend) {
  EXPECT_THROW(run_unplanned("suspend 0\n"), std::system_error);
}

TEST_F(Host, AJumpFreesTheThreadAndClosesWhatItsCallHadOpened) {
  // There are fewer spare descriptors than rounds.
  EXPECT_THAT(run("handler out {\n  siglongjmp(1)\n}\nsigaction(SIGUSR1, out)\nfork() = child\n"
                  "repeat 130 {\n  child: slow_read(1h) = never\n  kill(child, SIGUSR1)\n"
                  "  child: expect SIGUSR1\n}\nchild: poll([1023], 0) = 1\n"
                  "child: select([1023], 0) = EBADF\n"),
              HasSubstr("1 passed, 0 failed, 0 skipped"));
}

TEST_F(Host, UpdateNamesReadyDescriptorsAndSignalsAndMarksAJump) {
  const std::string start =
      "handler out {\n  siglongjmp(1)\n}\nsigaction(SIGUSR2, out)\n"
      "sigprocmask(SIG_BLOCK, [SIGUSR1]) = 0\nsignalfd(-1, [SIGUSR1], 0) = f\nraise(SIGUSR1)\n";
  EXPECT_THAT(
      run(start + "poll([f], 0) = 0 {ready=[]}\nread(f) = 1\nraise(SIGUSR2) = 0\nexpect SIGUSR2\n",
          "--on host --tolerance 20s --update"),
      HasSubstr(": updated"));
  EXPECT_EQ(read_file(file_), start +
                                  "poll([f], 0) = 1 {ready=[f]}\nread(f) = SIGUSR1\n"
                                  "raise(SIGUSR2) = never\nexpect SIGUSR2\n");
}

// Whether the controller gets a look at the corpse is a race.
TEST_F(Host, TheUnseenDeathOfAChildThatIsReapedAutomaticallyIsNoFailure) {
  EXPECT_THAT(run("sigaction(SIGCHLD, SIG_IGN)\nfork() = child\nkill(child, SIGKILL)\n"
                  "child: expect killed SIGKILL\n",
                  "--on host --tolerance 2s"),
              HasSubstr(" 0 failed"));
}

TEST_F(Host, AnUnseenDeathExcusesNoOtherFailure) {
  EXPECT_THAT(run("sigaction(SIGCHLD, SIG_IGN)\nfork() = first\nfirst: exit(0)\n"
                  "waitpid(first) = ECHILD\ntimer_delete(99) = EFAULT\n"
                  "fork() = second\nkill(second, SIGKILL)\nsecond: expect killed SIGKILL\n"),
              HasSubstr("failure: timer_delete failed with EINVAL"));
}

TEST_F(Host, NoProcessOutlivesAControllerThatIsKilled) {
  const std::string file =
      folder_.write("it.tsim", "fork() = child\nchild: raise(SIGSTOP) = never\nwait 25s\n");
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  const pid_t controller = fork();
  if (controller == 0)
    _exit(execl("./timersim", "timersim", "run", "--on", "host", "--profile", "linux", file.c_str(),
                nullptr));
  const std::string children =
      "/proc/" + std::to_string(controller) + "/task/" + std::to_string(controller) + "/children";
  for (int tries = 0; tries < 100 && read_file(children).empty(); ++tries) usleep(50'000);
  usleep(300'000);
  kill(controller, SIGKILL);
  // Any survivor has become our child, and would keep this waiting until the test times out.
  int ended = 0;
  while (wait(nullptr) > 0) ++ended;
  EXPECT_GE(ended, 2);
}

// The answers depend on the machine that runs the test, but must agree with what a run then finds.
TEST_F(Host, TheDetectedProfileSaysWhichOfTwoOppositeFilesRuns) {
  const std::string detected = run("", "--detect #", "profiles");
  const std::string profile = folder_.write("here.profile", detected);
  EXPECT_THAT(detected, HasSubstr("clock_step: it sets a clock"));
  int passed = 0;
  const std::pair<std::string, std::string> cases[] = {{"linux-6.1", "0"},
                                                       {"linux", "3000s..3600s"}};
  for (const auto& [named, value] : cases) {
    const std::string scenario = fmt::format(
        "profile {}\ntimer_create(CLOCK_MONOTONIC, {{notify=SIGEV_NONE}}) = t\n"
        "timer_settime(t, 0, {{value=1h}})\ntimer_settime(t, 0, {{value=0}})\n"
        "timer_gettime(t) = 0 {{value={}}}\n",
        named, value);
    const bool holds = invoke({"run", "--profile", profile, "-"}, scenario).status == 0;
    passed += holds ? 1 : 0;
    EXPECT_THAT(run(scenario),
                HasSubstr(holds ? "1 passed" : "it needs silent_timer_outlives_disarming"));
    EXPECT_THAT(run(scenario, "--on host --tolerance 20s --profile " + profile),
                HasSubstr(holds ? "1 passed" : "1 failed"));
  }
  EXPECT_EQ(passed, 1);
}

TEST_F(Host, AMissingImageIsAClearError) {
  EXPECT_THAT(run("alarm(0)\n", "--on qemu --kernel missing"),
              HasSubstr("cannot read the kernel image missing"));
  EXPECT_THAT(run("alarm(0)\n", "--on qemu"),
              HasSubstr("--on qemu and --kernel IMAGE go together"));
}

TEST(Fuzz, ASeedGivesOneScenarioWhichHoldsOnTheModel) {
  const Generator generator(all_profiles().front(), 1_ms);
  Reach reach;
  for (uint64_t seed = 0; seed < 5; ++seed) {
    const Draft draft = generator.generate(seed, reach);
    EXPECT_EQ(generator.generate(seed, reach), draft);
    EXPECT_TRUE(passes(generator.complete(draft).value_or("nothing")));
  }
  EXPECT_GE(reach.calls.size(), 15U);
}

TEST(Fuzz, OnlyScenariosForAGuestSetTheClock) {
  for (const bool in_guest : {false, true}) {
    const Generator generator(all_profiles().front(), 1_ms, in_guest);
    Reach reach;
    for (uint64_t seed = 0; seed < 40; ++seed) generator.generate(seed, reach);
    EXPECT_EQ(reach.calls.contains("clock_settime"), in_guest);
    EXPECT_EQ(reach.calls.contains("adjtimex"), in_guest);
  }
}

TEST(Fuzz, TellsTwoKernelsApartByEveryRuleInWhichTheyDiffer) {
  const Profile& newer = *find_profile("linux-6.12");
  const Profile& older = *find_profile("linux-6.1");
  std::map<std::string_view, Profile> unnoticed;
  for (const RuleInfo& rule : all_rules()) {
    if (rule.value(newer) != rule.value(older))
      rule.set_value(unnoticed[rule.name] = newer, rule.value(older));
  }
  ASSERT_GE(unnoticed.size(), 4U);
  const Generator generator(newer, 1_ms, /*may_set_clock=*/true);
  Reach reach;
  for (uint64_t seed = 1; seed <= 300 && !unnoticed.empty(); ++seed) {
    const Source source("fuzz", generator.complete(generator.generate(seed, reach)).value());
    std::erase_if(unnoticed, [&](const auto& one) { return !holds_on_model(source, one.second); });
  }
  for (const auto& [rule, profile] : unnoticed) ADD_FAILURE() << rule;
}

TEST(Fuzz, ShrinkingLeavesOnlyTheLinesThatMatter) {
  const Generator generator(all_profiles().front(), 1_ms);
  const auto alarm_is_replaced = [](const std::vector<std::string>& scenarios) {
    std::vector<bool> verdicts;
    verdicts.reserve(scenarios.size());
    for (const std::string& text : scenarios)
      verdicts.push_back(text.find("= 60") != std::string::npos);
    return verdicts;
  };
  const Draft draft = {"sigpending()", "alarm(60)", "sigpending()", "count(SIGALRM)", "alarm(0)"};
  EXPECT_EQ(shrink(draft, generator, alarm_is_replaced), (Draft{"alarm(60)", "alarm(0)"}));
}

}  // namespace
}  // namespace timersim
