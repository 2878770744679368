// `export`, with its programs built and run. Times have a wide tolerance here, so that a busy
// machine cannot matter; tools/dev/test-export runs the whole library at the usual one.
#include <sys/wait.h>

#include <cstdio>

#include "tests/tools/fixture.h"

namespace timersim {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class Export : public testing::Test {
 protected:
  void add(const std::string& name, const std::string& text) { folder.write("in/" + name, text); }
  Reply export_all() { return invoke({"export", folder.path() + "/in", "-o", out}); }

  // Runs a command in the exported folder.
  Reply shell(const std::string& command) const {
    FILE* const pipe = popen(("cd " + out + " && { " + command + "; } 2>&1").c_str(), "r");
    Reply reply;
    for (int c = 0; (c = fgetc(pipe)) != EOF;) reply.out += static_cast<char>(c);
    const int status = pclose(pipe);
    reply.status = WEXITSTATUS(status);
    return reply;
  }

  Reply build_and_run(const std::string& target = "programs", const std::string& run = "sh run") {
    EXPECT_EQ(export_all().status, 0);
    const Reply built = shell("make -s " + target +
                              " CFLAGS='-std=c99 -Wall -Wextra -pedantic -Werror"
                              " -DTS_TOLERANCE_MS=5000 -DTS_NO_PRIORITY'");
    EXPECT_EQ(built.status, 0) << built.out;
    return shell(run);
  }

  static auto has_verdict(const std::string& name, const std::string& verdict) {
    return ContainsRegex(R"("scenario":")" + name + R"(","clauses":"[^"]*","verdict":")" + verdict);
  }

  ScratchFolder folder;
  std::string out = folder.path() + "/out";
};

TEST_F(Export, APlainScenarioNeedsNoProcessesOrThreads) {
  add("plain.tsim",
      "spec signal.pending\nsigaction(SIGALRM, catch)\n"
      "setitimer(ITIMER_REAL, {value=10ms})\n@10ms expect SIGALRM\n");
  const Reply reply = build_and_run();
  EXPECT_EQ(reply.status, 0);
  EXPECT_THAT(reply.out, AllOf(testing::StartsWith("1..1\nok 1 - plain {"),
                               HasSubstr(R"("clauses":"signal.pending","verdict":"pass")"),
                               HasSubstr("line 4: at ")));
  EXPECT_THAT(shell("nm -u bin/plain").out,
              AllOf(HasSubstr("setitimer"), Not(ContainsRegex("fork|pthread|mmap|sem_"))));
  EXPECT_THAT(read_file(out + "/plain.c"), HasSubstr("/* 4: @10ms expect SIGALRM */"));
}

TEST_F(Export, EachKindOfWrongExpectationFails) {
  const std::string caught = "sigaction(SIGUSR1, catch)\nraise(SIGUSR1)\n";
  add("early.tsim", "nanosleep(1ms) = 0 @20s\n");
  add("result.tsim", "nanosleep({sec=0, nsec=-1}) = 0\n");
  add("field.tsim", "alarm(100)\ngetitimer(ITIMER_REAL) = 0 {value=50s}\n");
  add("unclaimed.tsim", caught);
  add("death.tsim", "raise(SIGTERM)\nexpect killed SIGINT\n");
  const Reply reply = build_and_run();
  EXPECT_EQ(reply.status, 1);
  for (const char* const name : {"early", "result", "field", "unclaimed", "death"}) {
    EXPECT_THAT(reply.out, has_verdict(name, "fail"));
  }
  EXPECT_THAT(reply.out, HasSubstr("line 1: error EINVAL, expected 0"));
}

TEST_F(Export, OneProgramRunsThreadsProcessesAndJumps) {
  add("exec.tsim",
      "fork() = child\nchild: alarm(100)\nchild: exec() = 0\nchild: alarm(0) = 90..100\n"
      "kill(child, SIGTERM)\nchild: expect killed SIGTERM\nwaitpid(child) = 0 {signal=SIGTERM}\n");
  add("threads.tsim",
      "sigaction(SIGUSR1, catch)\npthread_create() = worker\n"
      "repeat 3 {\ntgkill(worker, SIGUSR1)\nworker: expect SIGUSR1\n}\ncount(SIGUSR1) = 3\n");
  add("jump.tsim",
      "handler leave {\nsiglongjmp(0)\n}\nsigaction(SIGUSR1, leave)\nraise(SIGUSR1) = never\n"
      "expect SIGUSR1\nsigprocmask(SIG_BLOCK, []) = 0 {old=[SIGUSR1]}\n");
  const Reply reply = build_and_run("one", "bin/all");
  EXPECT_EQ(reply.status, 0);
  for (const char* const name : {"exec", "threads", "jump"}) {
    EXPECT_THAT(reply.out, has_verdict(name, "pass"));
  }
}

// The symbols are checked before anything is run, and the call is one that must fail anyway.
TEST_F(Export, SetsNoClockByDefault) {
  add("clock.tsim", "user root\nclock_settime(CLOCK_MONOTONIC, now) = EINVAL\nadjtimex({})\n");
  const std::string symbols = build_and_run("programs", "nm -u bin/clock").out;
  ASSERT_THAT(symbols, AllOf(HasSubstr("printf"), Not(ContainsRegex("settime|adjtime|syscall"))));
  EXPECT_THAT(shell("sh run").out, HasSubstr("# SKIP it sets a clock"));
}

TEST_F(Export, UsersTextStaysText) {
  add("a b*/$(touch x)`touch x`'\"\n?\?/d.tsim/-n;touch x.tsim",
      "# */ #error /* ?\?/\n# \\\ntimer_create(CLOCK_REALTIME) = int # \"*/\n"
      "timer_create(CLOCK_REALTIME) = printf\ntimer_create(CLOCK_REALTIME) = \u00e9\n"
      "timer_delete(int)\ntimer_delete(printf)\ntimer_delete(\u00e9) = 0\n");
  const Reply reply = build_and_run();
  EXPECT_EQ(reply.status, 0);
  EXPECT_THAT(reply.out, HasSubstr(R"("verdict":"pass")"));
  EXPECT_FALSE(std::filesystem::exists(out + "/x"));
}

TEST_F(Export, NamesThatWouldClashAreNumbered) {
  for (const char* const name : {"a b.tsim", "a_b.tsim", "all.tsim"}) add(name, "alarm(0)\n");
  ASSERT_EQ(export_all().status, 0);
  EXPECT_EQ(shell("echo *.c").out.size(), std::string("a_b-2.c a_b.c all-2.c all.c\n").size());
  EXPECT_THAT(read_file(out + "/all.c"), AllOf(HasSubstr("a_b-2.c"), HasSubstr("all-2.c")));
}

TEST_F(Export, RefusesWithTheReason) {
  for (const auto& [text, reason] : {std::pair("kill(0, SIGTERM)", "plain number"),
                                     {"kill(-1, SIGTERM)", "plain number"},
                                     {"sigqueue(1234, SIGTERM, 0)", "plain number"},
                                     {"suspend 1s", "never suspends"},
                                     {"cpus 1\nalarm(0)", "round robin"},
                                     {"rule timerfd = no\nalarm(0)", "only the model"},
                                     {"profile aix\nreltimerid(9) = EINVAL", "only AIX"}}) {
    const Reply reply = invoke({"export", "-", "-o", out}, text);
    EXPECT_EQ(reply.status, 1) << text;
    EXPECT_THAT(reply.err, HasSubstr(reason));
    EXPECT_FALSE(std::filesystem::exists(out));
  }
}

TEST_F(Export, ReplacesOnlyItsOwnFiles) {
  add("a.tsim", "alarm(0)\n");
  ASSERT_EQ(export_all().status, 0);
  EXPECT_EQ(export_all().status, 0);
  folder.write("out/Makefile", "mine\n");
  add("b.tsim", "alarm(0)\n");
  EXPECT_EQ(export_all().status, 2);
  EXPECT_EQ(read_file(out + "/Makefile"), "mine\n");
  EXPECT_FALSE(std::filesystem::exists(out + "/b.c"));
}

}  // namespace
}  // namespace timersim
