// What a C programmer writes before reading the manual.
#include "tests/tools/fixture.h"

namespace timersim {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

TEST(CHabits, WhatHasOneMeaningIsAccepted) {
  for (const char* scenario : {
           "// Why.\nalarm(3); // Why.\nalarm(/* off */ 0) == 3 /* left */",
           "pid = fork()\npid: exit(3)\nwaitpid(pid, NULL, 0) == 0",
           "pid_t pid = fork();\npid: exit(3)\nwaitpid(pid, &status, 0) {exit=3}",
           "int fd = timerfd_create(CLOCK_MONOTONIC, 0)\nclose(fd)\nclose(fd) = EBADF",
           "timer_create(CLOCK_MONOTONIC, NULL, &t) == 0\ntimer_settime(t, 0, {value=1s}, &old)\n"
           "timer_gettime(t, &left) {value=1s}",
           "timer_create(99, NULL, &t) == EINVAL",
           "setitimer(ITIMER_REAL, {value=1s}, 0)\nalarm(0) = 1",
           "quiz = fork()\nquiz: alarm(1)",
           "handler h {\npid = fork()\n}\nalarm(1)",
       }) {
    EXPECT_TRUE(passes(scenario));
  }
  EXPECT_EQ(run_text("alarm(3)\nalarm(0) == 2").status, 1);
  EXPECT_EQ(run_text("a = fork() = b").status, 2);
}

TEST(CHabits, TheRestIsShownAsItShouldBeWritten) {
  const std::pair<std::string, std::string> cases[] = {
      {"for (int i = 0; i < 3; i++) {\nsleep(1)\n}", "write 'repeat 3 {'"},
      {"for (i = 1; i <= 5; ++i) {\n}", "write 'repeat 5 {'"},
      {"while (!done) {\n}", "'timersim exec'"},
      {"while (1) ;", "write 'compute(10s)'"},
      {"while (1) pause();", "'repeat 10 {'"},
      {"int done = 0;", "leave this line out"},
      {"++count;", "count(SIGALRM)"},
      {"(void) alarm(1);", "write 'alarm(1)'"},
      {"usleep(100 * 1000);", "no arithmetic"},
      {"signal(SIGALRM, &ring);", "write 'signal(SIGALRM, ring)'"},
      {"do_some_work();", "unknown call 'do_some_work'; to run real C"},
      {"if (pid == 0) {\nexit(0)\n}", "'pid: exit(0)'"},
      {"if (fork() == 0) {\n}", "write 'child = fork()'"},
      {"void ring(int sig) {\nalarm(1);\n}", "write 'handler ring {'"},
      {"int main(void) {\nalarm(1);\n}", "needs no 'main'"},
      {"return 0;", "leave this line out"},
      {"printf(\"woke up\\n\");", "prints nothing"},
      {"struct itimerval it;", "setitimer(ITIMER_REAL, {value=1s})"},
      {"it.it_value.tv_sec = 1;", "setitimer(ITIMER_REAL, {value=1s})"},
      {"count++;", "count(SIGALRM)"},
      {"left = alarm(0);", "write 'alarm(0)'"},
      {"errno = EINTR", "pause() = EINTR"},
      {"signal(SIGALRM, handler);", "'signal(SIGALRM, catch)'"},
      {"sigaction(SIGALRM, &sa, NULL);", "sigaction(SIGALRM, catch"},
      {"sigprocmask(SIG_BLOCK, SIGUSR1, NULL)", "write 'sigprocmask(SIG_BLOCK, [SIGUSR1], NULL)'"},
      {"timer_settime(1, 0, {{0, 5}, {1, 0}}, NULL)",
       "{interval={sec=0, nsec=5}, value={sec=1, nsec=0}}"},
      {"nanosleep(&ts, NULL);", "'nanosleep(1s, NULL)'"},
      {"read(0, buf, 100) = -1", "slow_read(5s)"},
      {"wait(NULL);", "waitpid(-1)"},
      {"alarm(1); pause();", "a line of its own"},
      {"alarm(0) > 0", "a range such as"},
      {"/* One,\n   two. */\nalarm(1)", "start each of its lines with '//'"},
  };
  for (const auto& [scenario, advice] : cases) {
    const std::string out = run_text(scenario).out;
    EXPECT_THAT(out, AllOf(HasSubstr(advice), Not(HasSubstr("did you mean"))));
    EXPECT_EQ(out.find(": error: "), out.rfind(": error: ")) << out;
  }
}

TEST(CHabits, ABareCallThatFailsIsShownWithItsError) {
  const std::string ringing = "sigaction(SIGALRM, catch)\nalarm(1)\n";
  EXPECT_THAT(run_text(ringing + "pause()\nexpect SIGALRM").out,
              AllOf(HasSubstr("write 'pause() = EINTR'"), Not(HasSubstr("no error"))));
  EXPECT_THAT(run_text(ringing + "usleep(2s)\nexpect SIGALRM").out,
              HasSubstr("write 'usleep(2s) = EINTR'"));
}

TEST(CHabits, UpdatingKeepsThem) {
  const ScratchFolder folder;
  const std::string file =
      folder.write("c.tsim", "pid = fork(); // Why.\nalarm(0) == 1;\nexpect SIGHUP // Gone.\n");
  EXPECT_EQ(invoke({"run", "--update", file}).status, 0);
  EXPECT_EQ(read_file(file), "pid = fork(); // Why.\nalarm(0) == 0;\n// Gone.\n");
}

TEST(CHabits, EveryLineInTheTableFromCParses) {
  std::istringstream page(read_file("docs/from-c.md"));
  std::string scenario = "timerfd_create(CLOCK_MONOTONIC, 0) = fd\n";
  int lines = 0;
  for (std::string row; std::getline(page, row);) {
    if (!row.starts_with("| ") || !row.ends_with(" |")) continue;
    std::istringstream cell(row.substr(row.find(" | ")));
    std::string code;
    for (; std::getline(cell, code, '`') && std::getline(cell, code, '`'); ++lines)
      scenario += code + (code.starts_with("repeat") ? "\n}\n" : "\n");
  }
  const Reply reply = run_text(scenario);
  EXPECT_EQ(reply.status, 1) << reply.out;
  EXPECT_GE(lines, 20);
}

}  // namespace
}  // namespace timersim
