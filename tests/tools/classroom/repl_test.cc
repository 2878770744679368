#include <poll.h>
#include <pty.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>

#include "tests/tools/fixture.h"
#include "tools/classroom/repl/completion.h"
#include "tools/classroom/repl/session.h"
#include "tools/cli/files.h"

namespace timersim {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

Reply type(const std::string& lines) { return invoke({"repl"}, lines); }

// What the last lines print, after the first ones.
std::string answer(const std::string& first, const std::string& last) {
  const std::string before = type(first + "quit\n").out;
  const std::string after = type(first + last + "quit\n").out;
  EXPECT_THAT(after, testing::StartsWith(before));
  return after.substr(before.size());
}

// The file that the lines are saved as, which must pass.
std::string saved(const std::string& lines, const std::vector<std::string>& command = {"repl"}) {
  const ScratchFolder folder;
  const std::string path = folder.path() + "/saved.tsim";
  const Reply reply = invoke(command, lines + "save " + path + "\nquit\n");
  EXPECT_THAT(reply.out, HasSubstr("saved " + path)) << lines << reply.err;
  EXPECT_TRUE(passes(read_file(path)));
  return read_file(path);
}

const std::string kRinging = "sigaction(SIGALRM, catch)\nalarm(2)\n";
const std::string kTicking =
    "sigaction(SIGALRM, catch)\nsetitimer(ITIMER_REAL, {value=10ms, interval=10ms})\n";

TEST(Repl, HelpCoversEveryStatementAndSetting) {
  for (const std::string word : {"expect", "wait", "suspend", "repeat", "handler", "fault", "never",
                                 "profile", "hz", "highres", "cpus", "timeslice", "slack", "user",
                                 "tally", "spec", "rule", "choice", "alarm"}) {
    const Reply reply = type("help " + word + " // Please.\n");
    EXPECT_EQ(reply.status, 0) << reply.err;
    EXPECT_THAT(reply.out, HasSubstr(word));
  }
  EXPECT_THAT(type("help\n").out, HasSubstr("help statements"));
  EXPECT_THAT(type("help statements\n").out, HasSubstr("expect killed SIGNAL"));
  EXPECT_THAT(type("help for\n").out, HasSubstr("repeat N {"));
  EXPECT_THAT(type("for (;;) {\n").err, testing::Not(HasSubstr("never closed")));
  EXPECT_THAT(type("help expct\n").err, HasSubstr("did you mean 'expect'"));
}

TEST(Repl, ABareCallMayFail) {
  const Reply reply = type("timer_gettime(99)\n");
  EXPECT_EQ(reply.status, 0);
  EXPECT_THAT(reply.out, HasSubstr("timer_gettime(99) = EINVAL"));
  EXPECT_EQ(saved("timer_gettime(99)\n"), "timer_gettime(99) = EINVAL\n");
}

TEST(Repl, StepStopsAtEachEventEvenOfATalliedSignal) {
  EXPECT_THAT(answer("tally SIGALRM\n" + kTicking + "step\nstep 3\n", "count(SIGALRM)\n"),
              HasSubstr("40ms     6  count(SIGALRM) = 4"));
}

TEST(Repl, StepSaysWhyNothingComes) {
  EXPECT_THAT(answer("sigprocmask(SIG_BLOCK, [SIGALRM])\nalarm(1)\nstep\n", "step\n"),
              HasSubstr("SIGALRM is pending, but main blocks it"));
}

TEST(Repl, OtherThreadsGoOnWhileOneIsBlocked) {
  const std::string start = "pthread_create() = step\nnanosleep(5s)\nstep: compute(1s)\n";
  EXPECT_THAT(answer(start, "threads\n"), HasSubstr("main    asleep in nanosleep(5s)  none\n"
                                                    "step    computing                none\n"));
  EXPECT_THAT(answer(start, "step\n"), Not(HasSubstr("nanosleep")));
  EXPECT_THAT(answer(start, "finish\n"), HasSubstr("5s     2  ... nanosleep = 0"));
}

TEST(Repl, TheTablesShowTheStateNow) {
  EXPECT_EQ(answer("", "timers\n"), "Timer  State  Interval  Signal\nnone\n");
  EXPECT_THAT(answer("timer_create(CLOCK_THREAD_CPUTIME_ID) = t\ntimer_settime(t, 0, {value=1s})\n"
                     "compute(300ms)\nwait 2s\n",
                     "timers\n"),
              HasSubstr("due 700ms of CPU time after 2s"));
  const std::string signals =
      answer(kRinging + "sigprocmask(SIG_BLOCK, [SIGALRM])\nwait 3s\n", "signals\n");
  EXPECT_THAT(signals, HasSubstr("SIGALRM  2s     1\n"));
  EXPECT_THAT(signals, HasSubstr("main    idle   SIGALRM\n"));
  EXPECT_THAT(signals, HasSubstr("main     alive  SIGALRM  none\n"));
}

TEST(Repl, ASuspendMovesTheTimeAndTheDeadlinesAndIsSaved) {
  EXPECT_THAT(answer(kRinging + "suspend 10s\n", "timers\n"), HasSubstr("ITIMER_REAL  due at 12s"));
  EXPECT_THAT(saved(kRinging + "suspend 10s\nstep\n"),
              HasSubstr("suspend 10s\nwait until 12s\n@12s expect SIGALRM"));
  EXPECT_THAT(type("suspend\n").err, Not(HasSubstr("unknown command")));
  EXPECT_THAT(type("help suspend\n").out, HasSubstr("suspend TIME"));
  EXPECT_THAT(saved("fork() = suspend\nsuspend: alarm(0)\n"), HasSubstr("suspend: alarm(0) = 0"));
}

TEST(Repl, AJumpFreesTheThreadAndItsCallIsSavedAsNeverReturning) {
  const std::string lines =
      "handler h {\nsiglongjmp(0)\n}\nsigaction(SIGALRM, h)\nalarm(1)\npause()\nstep\n";
  EXPECT_THAT(answer(lines, "threads\n"), HasSubstr("main    idle   SIGALRM\n"));
  EXPECT_THAT(saved(lines), HasSubstr("pause() = never"));
}

TEST(Repl, CompletesTheWordsOfWaitsLimitsAndClocks) {
  const auto choices = [](std::string_view typed) { return complete(typed, {"f"}, {}).choices; };
  EXPECT_THAT(choices("susp"), ElementsAre("suspend "));
  EXPECT_THAT(choices("poll("), ElementsAre("["));
  EXPECT_THAT(choices("poll(["), ElementsAre("f"));
  EXPECT_THAT(choices("poll([f], 1s) = 1 {ready=["), ElementsAre("f"));
  EXPECT_THAT(choices("setrlimit(RLIMIT_CPU, {"), ElementsAre("cur=", "max="));
  EXPECT_THAT(choices("adjtimex({"), ElementsAre("ppm=", "tai="));
  EXPECT_THAT(choices("getrusage(RUSAGE_T"), ElementsAre("RUSAGE_THREAD"));
}

TEST(Repl, TheEndOfAPipeWaitsForCallsAndChecksThem) {
  const Reply reply = type(kRinging + "nanosleep(5s) = 0\n");
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(reply.err, HasSubstr("<repl>:3:17: failure: nanosleep failed with EINTR"));
  EXPECT_EQ(type("pause()\n").status, 0);
}

TEST(Repl, ARefusedLineChangesNothing) {
  const std::string start = kRinging + "wait 1s\n";
  const std::pair<std::string, int> wrong_lines[] = {
      {"alarm(", 2},
      {"stpe", 2},
      {"step 0", 2},
      {"step 1s", 2},
      {"}", 2},
      {"hz 0", 2},
      {"profile plan9", 2},
      {"load /no/such/file", 2},
      {"save", 2},
      {"save /no/such/folder/file", 2},
      {"undo 2", 2},
      {"show clocks", 2},
      {"alarm(9) = 7", 1},
      {"expect SIGUSR1", 1},
      {"ghost: pause()", 2},
      {"repeat 2 {\nalarm(9) = 1\n}", 1},
  };
  for (const auto& [line, status] : wrong_lines) {
    const Reply reply = type(start + line + "\nlist\nshow\n");
    EXPECT_EQ(reply.status, status) << line;
    EXPECT_NE(reply.err, "") << line;
    EXPECT_EQ(reply.out, type(start + "list\nshow\n").out) << line;
  }
}

TEST(Repl, AnEndlessLineIsRefused) {
  const Reply reply = invoke({"repl", "--max-steps", "1000"}, kTicking + "wait 1d\nshow\n");
  EXPECT_THAT(reply.err, HasSubstr("ITIMER_REAL of main fires every 10ms"));
  EXPECT_THAT(reply.out, HasSubstr("\n0 on linux"));
}

TEST(Repl, AWrongLineInABlockCostsOnlyItself) {
  EXPECT_EQ(answer("repeat 2 {\nalarm(1)\nalram(2)\nrepeat 3 {\nwait 1ms\n}\n}\n", "list\n"),
            "    1 | repeat 2 {\n    2 |   alarm(1)\n    3 |   repeat 3 {\n    4 |     wait 1ms\n"
            "    5 |   }\n    6 | }\n");
  EXPECT_THAT(type("repeat 2 {\n").err, HasSubstr("ended inside a block"));
}

TEST(Repl, AHandlerMayNameATimerThatComesLater) {
  EXPECT_THAT(saved("handler h {\ntimer_getoverrun(t)\n}\n"
                    "timer_create(CLOCK_MONOTONIC, {notify=SIGEV_THREAD, function=h}) = t\n"
                    "timer_settime(t, 0, {value=1s})\nstep\n"),
              HasSubstr("@1s any: expect callback"));
}

TEST(Repl, ASettingReplaysTheSessionAndReplacesTheLikeOne) {
  const std::string start = "highres off\nhz 100\nnanosleep(1ms)\nwait 1s\n";
  EXPECT_THAT(type(start).out, HasSubstr("10ms     3  ... nanosleep = 0"));
  EXPECT_THAT(answer(start, "HZ 50\n"), HasSubstr("20ms     3  ... nanosleep = 0"));
}

TEST(Repl, UndoTakesBackAnyChange) {
  for (const std::string change :
       {"step", "exit(0)", "profile aix", "reset", "repeat 2 {\nwait 1s\n}",
        "load scenarios/lessons/04_drift.tsim"}) {
    const std::string state = answer(kRinging, "list\nshow\n");
    EXPECT_NE(answer(kRinging + change + "\n", "list\nshow\n"), state) << change;
    EXPECT_EQ(answer(kRinging + change + "\nundo\n", "list\nshow\n"), state) << change;
  }
}

TEST(Repl, AnExplanationDrawsOnEarlierLinesAndDoesNotRepeatThem) {
  const std::string start = "sigprocmask(SIG_BLOCK, [SIGALRM])\n" + kTicking + "wait 25ms\n";
  const std::string out = answer(start + "explain\n", "sigprocmask(SIG_SETMASK, [])\n");
  EXPECT_THAT(out, HasSubstr("its signal from 10ms is still pending"));
  EXPECT_THAT(out, Not(HasSubstr("setitimer")));
}

TEST(Repl, LongOutputIsAbridged) {
  const std::string out = answer(kTicking, "wait 10s\n");
  EXPECT_EQ(std::ranges::count(out, '\n'), 101);
  EXPECT_THAT(out, HasSubstr(" 10s  "));
}

TEST(Repl, InterruptingALineChangesNothing) {
  int checks_left = 1'000'000;
  std::ostringstream out;
  Session session({{.max_steps = 100'000, .is_interrupted = [&] { return --checks_left == 0; }}},
                  out, out);
  session.enter(kTicking);
  checks_left = 50;
  session.enter("wait 10s");
  EXPECT_THAT(out.str(), HasSubstr("interrupted"));
  EXPECT_EQ(session.prompt(), "[0] > ");
}

TEST(ReplLoad, TakesEveryScenarioOnEveryProfileThatItNamesAndSavesItAgain) {
  int loads = 0;
  for (const std::string& path : find_scenarios({"scenarios"})) {
    const Source source(path, read_file(path));
    for (const Profile* profile : profiles_of(source)) {
      SCOPED_TRACE(path + " on " + std::string(profile->name));
      const std::string name(profile->name);
      const Reply reply = invoke({"repl", "--profile", name}, "load " + path + "\nshow\nquit\n");
      EXPECT_EQ(reply.status, 0) << reply.err;
      EXPECT_THAT(reply.out, HasSubstr(" on " + name + ", jiffies"));
      if (profile == profiles_of(source).front()) saved("load " + path + "\n");
      ++loads;
    }
  }
  EXPECT_GT(loads, 700);
}

TEST(ReplLoad, StopsBeforeALineThatIsStuck) {
  const ScratchFolder folder;
  const std::string path = folder.write(
      "a b.tsim",
      "sigprocmask(SIG_BLOCK, [SIGALRM])\r\nalarm(1) = 5\r\nexpect SIGALRM\r\nalarm(0)");
  const Reply reply = type("load \"" + path + "\"\ntimers\n");
  EXPECT_THAT(reply.err, HasSubstr(path + ":2:12: failure"));
  EXPECT_THAT(reply.err, HasSubstr(path + ":3:1: failure"));
  EXPECT_THAT(reply.out, HasSubstr("loaded up to line 3"));
  EXPECT_THAT(reply.out, HasSubstr("due at 1s"));
}

TEST(ReplSave, EndsAWaitThatCannotEnd) { EXPECT_EQ(saved("pause()\n"), "pause() = never\n"); }

TEST(ReplSave, TalliesAFlood) {
  EXPECT_THAT(saved(kTicking + "wait 10s\n"), testing::StartsWith("tally SIGALRM\n"));
}

TEST(ReplSave, WritesOutARepeatWhoseRoundsDiffer) {
  EXPECT_THAT(saved(kRinging + "repeat 3 {\nwait 900ms\nsigpending()\n}\n"),
              HasSubstr("@2s expect SIGALRM"));
}

TEST(ReplSave, KeepsOtherProfilesOnlyIfTheyPass) {
  EXPECT_THAT(saved("profile linux aix\nalarm(1)\n"), HasSubstr("profile linux aix\n"));
  EXPECT_THAT(saved("profile linux aix\nclock_getres(CLOCK_REALTIME)\n"),
              HasSubstr("profile linux\n"));
}

TEST(ReplSave, ReplacesAnotherFileOnlyWhenToldTo) {
  const ScratchFolder folder;
  const std::string path = folder.write("mine.tsim", "precious");
  EXPECT_EQ(type("alarm(1)\nsave " + path + "\n").status, 2);
  EXPECT_EQ(read_file(path), "precious");
  EXPECT_EQ(type("alarm(1)\nsave! " + path + "\nalarm(0)\nsave " + path + "\n").status, 0);
  EXPECT_EQ(read_file(path), "alarm(1) = 0\nalarm(0) = 1\n");
}

TEST(ReplSave, AnySessionPasses) {
  const std::vector<std::string> lines = {
      "alarm(1)",
      "ualarm(30ms, 70ms)",
      "pause()",
      "nanosleep(150ms)",
      "compute(90ms)",
      "step",
      "step 3",
      "undo",
      "wait 110ms",
      "expect SIGALRM",
      "any: expect SIGALRM",
      "fork() = other",
      "pthread_create() = other",
      "other: sleep(1) = 0",
      "other: exec()",
      "other: exit(3)",
      "kill(other, SIGSTOP)",
      "waitpid(other)",
      "sigprocmask(SIG_BLOCK, [SIGALRM])",
      "sigprocmask(SIG_SETMASK, [])",
      "sigaction(SIGALRM, slow)",
      "sigwaitinfo([SIGALRM])",
      "cpus 1",
      "profile aix",
      "finish",
      "repeat 3 {\nusleep(40ms)\n}",
  };
  std::mt19937 random(1);
  for (int session = 0; session < 60; ++session) {
    std::string typed = "handler slow {\nusleep(20ms)\n}\n" + kRinging + "wait 0\nwait 0\n";
    for (int i = 0; i < 12; ++i) typed += lines[random() % lines.size()] + "\n";
    saved(typed, {"repl", "--max-steps", "2000"});
  }
}

// A `repl` block shows a terminal: what follows a prompt is typed, and the rest must be printed.
TEST(ReplDocs, TheSessionsOnThePagesAreReal) {
  int sessions = 0;
  for (const char* page : {"docs/repl.md", "docs/lessons.md"}) {
    std::istringstream text(read_file(page));
    for (std::string line; std::getline(text, line);) {
      if (line != "```repl") continue;
      std::ostringstream screen;
      std::string wanted;
      Session session({.replay = {.max_steps = 100'000},
                       .interactive = true,
                       .write_file = [&](auto&, auto& scenario) -> tl::expected<void, Diagnostic> {
                         EXPECT_THAT(read_file(page), HasSubstr("```tsim\n" + scenario + "```"));
                         return {};
                       }},
                      screen, screen);
      while (std::getline(text, line) && line != "```") {
        wanted += line + "\n";
        const std::string prompt = session.prompt();
        if (!line.starts_with(prompt)) continue;
        screen << line << '\n';
        session.enter(line.substr(prompt.size()));
      }
      EXPECT_EQ(screen.str(), wanted);
      ++sessions;
    }
  }
  EXPECT_GE(sessions, 3);
}

TEST(ReplDocs, ThePageHasEveryCommand) {
  for (const Session::Verb& verb : Session::verbs()) {
    EXPECT_THAT(read_file("docs/repl.md"), HasSubstr("`" + std::string(verb.name)));
  }
}

std::vector<std::string> offers(std::string_view typed) {
  return complete(typed, {"main", "tock"}, list_folder).choices;
}

TEST(ReplCompletion, OffersEveryCall) {
  for (const CallSpec& call : all_calls()) {
    EXPECT_THAT(offers(call.name),
                testing::Contains(testing::StartsWith(std::string(call.name) + "(")));
  }
}

TEST(ReplCompletion, OffersWhatFitsThePlace) {
  const std::pair<std::string_view, std::string_view> cases[] = {
      {"und", "undo"},
      {"@1.5s tock: pau", "pause()"},
      {"getitimer(itimer_p", "ITIMER_PROF"},
      {"timer_settime(t", "tock"},
      {"timer_settime(t, TIM", "TIMER_ABSTIME"},
      {"timer_settime(t, 0, ", "{"},
      {"timer_settime(t, 0, {value=1s, i", "interval="},
      {"timer_create(cpuclock(main), {notify=SIGEV_N", "SIGEV_NONE"},
      {"sigaction(SIGALRM, catch, {mask=[SIGHUP, SIGV", "SIGVTALRM"},
      {"nanosleep(1s) = EINTR {", "rem="},
      {"pause() = EINT", "EINTR"},
      {"expect SIGALRM {code=SI_TI", "SI_TIMER"},
      {"profile linux-6.12", "linux-6.12"},
      {"load scenarios/lessons/04", "scenarios/lessons/04_drift.tsim"},
  };
  for (const auto& [typed, choice] : cases) {
    EXPECT_THAT(offers(typed), ElementsAre(choice)) << typed;
  }
}

// The real program on a terminal of its own.
class Terminal {
 public:
  explicit Terminal(const std::string& history) : child_(forkpty(&pty_, nullptr, nullptr, &size_)) {
    if (child_ != 0) return;
    setenv("TERM", "vt100", 1);
    setenv("EDITRC", "/dev/null", 1);
    setenv("TIMERSIM_HISTORY", history.c_str(), 1);
    execl("./timersim", "timersim", "repl", nullptr);
    _exit(127);
  }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() {
    if (child_ > 0 && kill(child_, SIGKILL) == 0) waitpid(child_, nullptr, 0);
    close(pty_);
  }

  // Presses keys once the editor is waiting for them, and reads until `wanted` has been shown.
  testing::AssertionResult shows(std::string_view keys, std::string_view wanted) {
    for (int tries = 0; tries < 6000 && !keys.empty() && !is_editing(); ++tries) usleep(10'000);
    if (write(pty_, keys.data(), keys.size()) < 0) return testing::AssertionFailure();
    std::string screen;
    for (pollfd input{pty_, POLLIN}; screen.find(wanted) == std::string::npos;) {
      char c = 0;
      if (poll(&input, 1, 60'000) != 1 || read(pty_, &c, 1) != 1) {
        return testing::AssertionFailure() << screen;
      }
      screen += c;
    }
    return testing::AssertionSuccess();
  }

  int wait_for_exit() {
    int status = -1;
    waitpid(std::exchange(child_, -1), &status, 0);
    return status;
  }

 private:
  // The terminal is raw, and the program is asleep, which it is only while it reads.
  bool is_editing() const {
    termios modes{};
    return tcgetattr(pty_, &modes) == 0 && (modes.c_lflag & ICANON) == 0 &&
           read_file("/proc/" + std::to_string(child_) + "/stat").find(") S ") != std::string::npos;
  }

  int pty_ = -1;
  winsize size_{24, 100};
  pid_t child_;
};

TEST(ReplTerminal, CompletesRecallsAndSurvivesControlKeys) {
  const ScratchFolder folder;
  const std::string history = folder.path() + "/history";
  Terminal first(history);
  ASSERT_TRUE(first.shows("alar\t7)\n", "alarm(7) = 0"));
  ASSERT_TRUE(first.shows("repeat 2 {\n", "... "));
  ASSERT_TRUE(first.shows("\x03", "[0] > "));
  ASSERT_TRUE(first.shows("alarm(0)\n", "alarm(0) = 7"));
  ASSERT_TRUE(first.shows("\x04", "Ctrl-D again"));
  ASSERT_TRUE(first.shows("\x04", ""));
  EXPECT_EQ(first.wait_for_exit(), 0);

  Terminal second(history);
  EXPECT_TRUE(second.shows("\x1b[A\n", "alarm(0) = 0"));
}

}  // namespace
}  // namespace timersim
