// Input that is too large or never ends, and files and output that fail.
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "tests/tools/fixture.h"
#include "tools/cli/held_signals.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;

std::string times(size_t count, const std::string& text) {
  std::string all;
  for (size_t i = 0; i < count; ++i) all += text;
  return all;
}

std::string repeat(int count, const std::string& lines) {
  return "repeat " + std::to_string(count) + " {\n" + lines + "\n}\n";
}

TEST(Limits, ATextThatIsTooLargeIsRefused) {
  EXPECT_THAT(invoke({"run", "/dev/zero"}).out, HasSubstr("over the limit of 64 MiB"));
  EXPECT_THAT(run_text("alarm(1) = 0" + times(50'000, "|0")).out,
              HasSubstr("over the limit of 100000"));
  const auto nested = [](size_t depth) {
    return times(depth, "repeat 1 {\n") + "alarm(1)\n" + times(depth, "}\n");
  };
  EXPECT_TRUE(passes(nested(100)));
  EXPECT_THAT(run_text(nested(101)).out, HasSubstr(":101:1: error: blocks can be nested only 100"));
}

TEST(Limits, ThreadsAndTimersCountOnlyWhileTheyExist) {
  const std::string timer = "timer_create(CLOCK_MONOTONIC) = t";
  const std::string file = "timerfd_create(CLOCK_MONOTONIC, 0) = f";
  const std::pair<std::string, std::string> cases[] = {
      {repeat(4, "pthread_create()"), ""},
      {repeat(5, "pthread_create()"),
       ":2:1: failure: at 0, this call passed the limit of 5 threads"},
      {repeat(20, "pthread_create() = w\nw: pthread_exit()"), ""},
      {repeat(20, "fork() = kid\nkid: exit(0)\nwaitpid(kid)"), ""},
      {repeat(20, "fork() = kid\nkid: exit(0)"), "5 threads (--max-threads raises it)"},
      {repeat(6, timer), ""},
      {repeat(7, timer), "6 timers (--max-timers raises it)"},
      {repeat(20, timer + "\ntimer_delete(t)\n" + file + "\nclose(f)"), ""},
      {repeat(20, timer + "\nexec()"), ""},
      {repeat(3, file) + "fork()", ""},
      {repeat(4, file) + "fork()", "6 timers"},
  };
  for (const auto& [scenario, words] : cases) {
    const Reply reply = invoke({"run", "--max-threads", "5", "--max-timers", "6", "-"}, scenario);
    EXPECT_EQ(reply.status, words.empty() ? 0 : 1) << scenario << reply.out;
    EXPECT_THAT(reply.out, HasSubstr(words));
  }
}

const std::string kHandled = "\n}\nsigaction(SIGUSR1, h, {flags=SA_NODEFER})\nraise(SIGUSR1)\n";
const std::string kForEver = "repeat 1000000000000 {\n";

TEST(Limits, AnEndlessRunSaysWhatKeptItGoingInEveryCommand) {
  const std::pair<std::string, std::string> cases[] = {
      {kForEver + "wait 0\n}", "the repeat on line 1 was in round"},
      {kForEver + "repeat 0 {\n}\n}", "the repeat on line 1 was in round"},
      {"sigprocmask(SIG_BLOCK, [SIGRTMIN])\n" + kForEver + "raise(SIGRTMIN)\n}",
       "repeat on line 2"},
      {"tally SIGUSR1\nhandler h {\nraise(SIGUSR1)" + kHandled,
       "handler last called raise(SIGUSR1), on line 3"},
      {"sigaction(SIGALRM, catch)\nualarm(5, 5)\nwait 1d", "ITIMER_REAL of main fires every 5us"},
  };
  const ScratchFolder folder;
  for (const auto& [scenario, words] : cases) {
    const std::string file = folder.write("endless.tsim", scenario);
    for (std::vector<std::string> command :
         {std::vector<std::string>{"run"}, {"run", "--update"}, {"trace"}}) {
      command.insert(command.end(), {"--max-steps", "500", file});
      const Reply reply = invoke(command);
      EXPECT_EQ(reply.status, 1) << scenario;
      EXPECT_THAT(reply.out, HasSubstr(words));
    }
    EXPECT_EQ(read_file(file), scenario);
  }
}

std::string failure_under(const Limits& limits, const std::string& text) {
  const Source source("", text);
  Scenario scenario = parse(source, all_profiles().front()).value();
  scenario.limits = limits;
  RunListener nobody;
  return simulate(scenario, nobody).value_or(Failure{}).message;
}

TEST(Limits, OnlyRepetitionIsEndedByRealTime) {
  const auto second_a_reading = [] {
    static Duration used;
    return used += 1_s;
  };
  const Limits no_time = {.cpu_time = 1_ns, .cpu_clock = second_a_reading};
  EXPECT_THAT(failure_under(no_time, kForEver + "alarm(0)\n}"), HasSubstr("1ns of real computing"));
  EXPECT_THAT(failure_under(no_time, "handler h {\nraise(SIGUSR1)" + kHandled),
              HasSubstr("real computing"));
  EXPECT_EQ(failure_under(no_time, times(1000, "alarm(0)\n")), "");
  EXPECT_EQ(failure_under({.cpu_time = 1_ns}, repeat(1000, "alarm(0)")), "");
  EXPECT_EQ(failure_under({.repetitions = 9}, repeat(9, "alarm(0)")), "");
  EXPECT_THAT(failure_under({.repetitions = 9}, repeat(10, "alarm(0)")), HasSubstr("9 recorded"));
}

TEST(Files, ThoseThatCannotBeReadAreNamedAndHideNoOthers) {
  const ScratchFolder folder;
  folder.write("good.tsim", "alarm(1) = 0");
  fs::create_symlink("loop.tsim", folder.path() + "/loop.tsim");
  fs::create_symlink("nowhere", folder.path() + "/lost.tsim");
  fs::create_directory_symlink(".", folder.path() + "/again");
  ASSERT_EQ(mkfifo((folder.path() + "/pipe.tsim").c_str(), 0600), 0);
  const Reply reply = invoke({"run", folder.path(), "/proc/self/mem"});
  EXPECT_EQ(reply.status, 2);
  EXPECT_THAT(reply.out, AllOf(HasSubstr("loop.tsim:1:1: error: cannot read this file: Too many"),
                               HasSubstr("lost.tsim:1:1: error: cannot read this file: No such"),
                               HasSubstr("1 passed, 3 failed")));
}

int shell(const std::string& command) {
  const int status = std::system(command.c_str());
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

TEST(Files, AnUpdateThatFindsNoRoomLosesNothing) {
  const ScratchFolder folder;
  const std::string scenario = times(1000, "alarm(1)\n");
  const std::string file = folder.write("one.tsim", scenario);
  EXPECT_EQ(shell("ulimit -f 4; ./timersim run --update '" + file + "' >/dev/null 2>&1"), 2);
  EXPECT_EQ(read_file(file), scenario);
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
}

TEST(Files, OutputThatCannotBeWrittenIsNeverASuccess) {
  const ScratchFolder folder;
  const std::string file = " '" + folder.write("one.tsim", "alarm(1) = 0\n") + "'";
  int ends[2] = {};
  ASSERT_EQ(pipe(ends), 0);
  close(ends[0]);
  for (const std::string& command : {"run" + file, "trace" + file, std::string("quiz")}) {
    EXPECT_EQ(shell("./timersim " + command + " >/dev/full 2>/dev/null"), 2) << command;
    const int status = shell("bash -c \"./timersim " + command + " 2>/dev/null >&" +
                             std::to_string(ends[1]) + "\"");
    EXPECT_THAT(status, testing::AnyOf(2, 128 + SIGPIPE)) << command;
  }
  close(ends[1]);
}

TEST(Files, AnInterruptWaitsUntilAFileIsWhole) {
  static volatile std::sig_atomic_t interrupted = 0;
  const auto before = std::signal(SIGINT, [](int) { interrupted = 1; });
  {
    const HeldSignals held;
    std::raise(SIGINT);
    EXPECT_EQ(interrupted, 0);
  }
  EXPECT_EQ(interrupted, 1);
  std::signal(SIGINT, before);
}

}  // namespace
}  // namespace timersim
