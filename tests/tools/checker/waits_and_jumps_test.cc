// What the language and the checker make of poll, signalfd, siglongjmp, limits and suspend.
#include <fmt/format.h>

#include "tests/tools/fixture.h"

namespace timersim {
namespace {

using testing::HasSubstr;

constexpr const char* kJumpsOnAlarm =
    "handler out {\n  siglongjmp(1)\n}\nsigaction(SIGALRM, out)\n";

std::string after_update(const std::string& scenario) {
  const ScratchFolder folder;
  const std::string file = folder.write("it.tsim", scenario);
  invoke({"run", "--update", file});
  return read_file(file);
}

TEST(LaterWords, CanStillBeNames) {
  for (const std::string name : {"poll", "select", "signal", "suspend", "rusage_self", "rlimit_cpu",
                                 "sfd_nonblock", "si_noinfo", "pr_set_timerslack", "ready"}) {
    EXPECT_TRUE(
        passes(fmt::format("timer_create(CLOCK_MONOTONIC) = {0}\ntimer_delete({0})", name)));
    EXPECT_TRUE(
        passes(fmt::format("fork() = {0}\n{0}: alarm(1)\n@1s {0}: expect killed SIGALRM", name)));
  }
}

TEST(LaterCalls, ValuesMeanWhatTheManualSays) {
  for (const char* scenario : {
           "poll([], 250) = 0 @250ms",
           "poll([], -1) = never",
           "poll([0, 1], NULL) = 2 {ready=[1, 0] | []}",
           "select([], 1500us) = 0 @1.5ms",
           "setrlimit(RLIMIT_CPU, {rlim_cur=1min, rlim_max=RLIM_INFINITY})\n"
           "getrlimit(RLIMIT_CPU) = 0 {cur=60, max=-1}",
           "setrlimit(RLIMIT_CPU, {cur=1, max=9})\nsetrlimit(RLIMIT_CPU, {cur=2})\n"
           "getrlimit(RLIMIT_CPU) = 0 {cur=2s, max=9}",
           "prctl(PR_SET_TIMERSLACK, 5000)\nprctl(PR_GET_TIMERSLACK) = 5us",
           "timer_create(CLOCK_MONOTONIC, NULL, 5, BADPTR) = EFAULT",
           "SUSPEND 1s\n@1s clock_gettime(CLOCK_MONOTONIC) = 0 {time=start}",
       }) {
    EXPECT_TRUE(passes(scenario));
  }
}

TEST(LaterCalls, AMistakeSaysWhatIsWrong) {
  std::string many = "0";
  for (int i = 0; i < 64; ++i) many += ", 0";
  const std::pair<std::string, std::string> cases[] = {
      {"siglongjmp(1)", "1:1: error: siglongjmp leaves a handler"},
      {"poll([], 500us)", "1:10: error: this call takes a whole number of milliseconds"},
      {"poll([], 25d)", "at most 2147483647ms"},
      {"select([], 1ns)", "a whole number of microseconds"},
      {"poll(0, 1s)", "expected a list of descriptors"},
      {"poll([" + many + "], 0)", "at most 64 descriptors"},
      {"poll([0], 0) = 1 {ready=[1]}", "1:26: error: this is not in the list"},
      {"poll([f], 0)", "there is no timerfd or signalfd named 'f'"},
      {"signalfd(-1, [], 0) = f\ntimer_delete(f)", "'f' is a signalfd, not a timer"},
      {"setrlimit(RLIMIT_CPU, {max=3})", "this needs 'cur'"},
      {"setrlimit(RLIMIT_CPU, 1.5s)", "a whole number of seconds"},
      {"pthread_cond_timedwait(CLOCK_REALTIME, NULL)", "expected a time"},
      {"prctl(PR_SET_TIMERSLACK, -1ms)", "must be from 0"},
      {"adjtimex({freq=1})", "there is no field 'freq'"},
      {"@1s suspend 1s", "'suspend' takes no time or thread"},
      {"suspend -1s", "cannot be negative"},
      {"handler h {\n  suspend 1s\n}\nalarm(0)", "a handler can hold only calls"},
  };
  for (const auto& [scenario, message] : cases) {
    const Reply reply = run_text(scenario);
    EXPECT_EQ(reply.status, 2) << scenario;
    EXPECT_THAT(reply.out + reply.err, HasSubstr(message));
  }
}

TEST(LaterCalls, AFailureSaysWhatHappened) {
  const std::pair<std::string, std::string> cases[] = {
      {"signalfd(-1, [], 0) = f\npoll([0, f], 0) = 1 {ready=[f]}", "poll returned with ready=[0]"},
      {"sigprocmask(SIG_BLOCK, [SIGUSR1])\nsignalfd(-1, [SIGUSR1], 0) = f\nraise(SIGUSR1)\n"
       "read(f) = SIGALRM",
       "read returned SIGUSR1"},
      {"getrlimit(RLIMIT_CPU) = 0 {cur=1}", "with cur=RLIM_INFINITY"},
      {"alarm(5)\nalarm(0) = -1", "alarm returned 5"},
      {kJumpsOnAlarm + std::string("alarm(1)\npause() = EINTR\nexpect SIGALRM"),
       "main jumped out of a handler before pause could return"},
      {"timerfd_create(CLOCK_MONOTONIC, 0) = f\nselect([f], NULL)", "timerfd f is not armed"},
      {"signalfd(-1, [], 0) = f\nsignalfd(f, [SIGUSR1], 0)\nread(f)",
       "no signal in the set of signalfd f is pending for main"},
      {"poll([], NULL)", "poll watches nothing"},
      {"wait 200d\nrepeat 9 {\n  suspend 100000d\n}", "past the end of simulated time"},
  };
  for (const auto& [scenario, message] : cases) {
    const Reply reply = run_text(scenario);
    EXPECT_NE(reply.status, 0) << scenario;
    EXPECT_THAT(reply.out + reply.err, HasSubstr(message));
  }
}

TEST(LaterCalls, UpdateFillsInTheirFields) {
  EXPECT_EQ(after_update("timerfd_create(CLOCK_MONOTONIC, 0) = f\nselect([f, 0], 1s)\n"
                         "getrlimit(RLIMIT_CPU)\nsuspend 1s\ngetrusage(RUSAGE_SELF)\n"),
            "timerfd_create(CLOCK_MONOTONIC, 0) = f {id=3}\n"
            "select([f, 0], 1s) = 1 {rem=1s, ready=[0]} @0\n"
            "getrlimit(RLIMIT_CPU) = 0 {cur=RLIM_INFINITY, max=RLIM_INFINITY}\nsuspend 1s\n"
            "getrusage(RUSAGE_SELF) = 0 {utime=0, stime=0}\n");
}

TEST(Jump, UpdateMarksTheCallThatItAbandons) {
  const std::string start = kJumpsOnAlarm + std::string("alarm(1) = 0\n");
  for (const std::string expectation : {"", " = EINTR {rem=1s} @1s"}) {
    EXPECT_EQ(after_update(fmt::format("{}nanosleep(2s){}\n", start, expectation)),
              start + "nanosleep(2s) = never\n@1s expect SIGALRM {code=SI_KERNEL}\n");
  }
}

TEST(Jump, LeavesNoCallUnfinishedHoweverOftenAnIdleThreadMakesIt) {
  EXPECT_TRUE(passes("tally SIGALRM\n" + std::string(kJumpsOnAlarm) +
                     "ualarm(1us, 1us)\n@1.1s count(SIGALRM) = 1100000"));
}

}  // namespace
}  // namespace timersim
