// Runs the real binary on real programs. No test times anything, except to see that a wait was not
// cut short: those that ask for hours would simply never end in real time.
#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <fstream>
#include <list>
#include <set>
#include <string>

#include "tools/exec/calls/services.h"

namespace {

struct Ending {
  int status;  // From wait.
  std::string out;
  std::string err;
};

// A shell command under way, in a scratch folder and a process group of its own. timersim and the
// suites are on its PATH, and $ROOT leads back here.
class Job {
 public:
  explicit Job(const std::string& command) {
    std::array<int, 2> input{};
    std::array<int, 2> output{};
    EXPECT_EQ(pipe2(input.data(), O_CLOEXEC) + pipe2(output.data(), O_CLOEXEC), 0);
    const std::string script =
        "ROOT=$PWD; PATH=$PWD:$PWD/tests/tools/exec:$PATH; cd " + folder() + " || exit; " + command;
    id_ = fork();
    if (id_ == 0) {
      setpgid(0, 0);
      dup2(input[0], STDIN_FILENO);
      dup2(output[1], STDOUT_FILENO);
      dup2(err_, STDERR_FILENO);
      execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
      _exit(1);
    }
    close(input[0]);
    close(output[1]);
    in_ = input[1];
    out_ = output[0];
  }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() {
    for (const int file : {in_, out_, err_}) close(file);
  }

  static const std::string& folder() {
    static const std::string path = [] {
      std::string name = testing::TempDir() + "exec-XXXXXX";
      return std::string(mkdtemp(name.data()));
    }();
    return path;
  }

  pid_t id() const { return id_; }
  void type(char letter) const { EXPECT_EQ(write(in_, &letter, 1), 1); }
  std::string read_line() const { return read_until(out_, '\n'); }

  // Reads to the end of the output, which comes only when no process is left to write it.
  Ending finish() const {
    Ending ending{.out = read_until(out_, '\0')};
    waitpid(id_, &ending.status, 0);
    lseek(err_, 0, SEEK_SET);
    ending.err = read_until(err_, '\0');
    return ending;
  }

 private:
  static std::string read_until(int file, char end) {
    std::string text;
    for (char letter = 0; read(file, &letter, 1) == 1 && letter != end;) text += letter;
    return text;
  }

  pid_t id_;
  int in_;
  int out_;
  int err_ = memfd_create("err", MFD_CLOEXEC);
};

Ending run(const std::string& command) { return Job(command).finish(); }
Ending exec(const std::string& words) { return run("exec timersim exec " + words); }
std::string simulate(const std::string& name, const std::string& options = "") {
  const Ending ending = exec(options + " -- suite simulated " + name);
  EXPECT_EQ(ending.status, 0) << ending.out << ending.err;
  return ending.out;
}

int exited(int code) { return W_EXITCODE(code, 0); }

testing::AssertionResult has(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no '" << part << "' in:\n" << text;
}

TEST(Exec, ProgramsPrintWhatTheyDoOnTheRealKernel) {
  const std::array families = {"clocks",  "timers",      "cpu",     "signals", "processes",
                               "threads", "descriptors", "sockets", "stamps"};
  std::list<Job> real;
  for (const std::string family : families) real.emplace_back("suite " + family);
  for (const std::string family : families) {
    SCOPED_TRACE(family);
    const Ending expected = real.front().finish();
    real.pop_front();
    EXPECT_EQ(expected.status, 0) << expected.out;
    for (const std::string program : {"-- suite ", "--profile linux-6.1 -- static_suite "}) {
      const Ending ending = exec(program + family);
      EXPECT_EQ(ending.out, expected.out);
      EXPECT_EQ(ending.err, "");
      EXPECT_EQ(ending.status, 0);
    }
  }
}

TEST(Exec, ProgramsCanUseWhatIsNewInLinux) {
  if (run("suite recent").status != 0) GTEST_SKIP() << "the real kernel is too old";
  const Ending ending = exec("-- suite recent");
  EXPECT_EQ(ending.status, 0) << ending.out << ending.err;
}

TEST(Exec, HoursPassAtOnce) {
  EXPECT_EQ(exec("-- sleep 1d").status, 0);
  EXPECT_EQ(exec("-- timeout 1h sleep 2h").status, exited(124));
  EXPECT_EQ(exec("-- sh -c '(sleep 1h; date +%s) | (read at; sleep 2h; date +%s; echo $at)'").out,
            "1700010800\n1700003600\n");
  EXPECT_EQ(simulate("hour_of_alarms"), "  now() - start = 3600000000100\n");
}

TEST(Exec, PythonUsesTimersAndThreads) {
  const Ending ending = exec("-- python3 $ROOT/tests/tools/exec/timers.py");
  EXPECT_EQ(ending.out,
            "slept at 1000\nevent False at 2000\n60 ticks at 3600\nevent True at 3600\ncomputed\n");
  EXPECT_EQ(ending.err, "");
}

TEST(Exec, BusyProgramsLetTimePassAlikeOnEveryRun) {
  const std::string spins = simulate("long_spins");
  EXPECT_TRUE(has(spins, "CPUTIME_ID) = 86400000000000\n  now() = 86560"));
  EXPECT_EQ(simulate("long_spins"), spins);
  EXPECT_EQ(simulate("chatter_lets_time_pass"), simulate("chatter_lets_time_pass"));
}

TEST(Exec, ReadingAClockHardlyMovesIt) {
  EXPECT_EQ(simulate("reading_a_clock_hardly_moves_it"),
            "  steps_forward = 1000000\n  (last - start) / MS = 100\n"
            "  (now() - start) / SECOND = 3600\n");
  EXPECT_EQ(simulate("profiles_itself", "--cpu-time counted"), "  time_fibonacci(30) / MS = 538\n");
}

TEST(Exec, LimitsAndSlackAreTheModels) {
  EXPECT_EQ(simulate("runs_into_its_cpu_limits"),
            "  clock() / CLOCKS_PER_SEC = 3600\n  status_of(child) = 9\n"
            "  (last_info.si_utime + last_info.si_stime) / 100 = 3610\n");
  EXPECT_EQ(simulate("has_timer_slack"), "  prctl(PR_GET_TIMERSLACK) = 1000000000\n");
}

TEST(Exec, AStopDoesNotCountInSelect) {
  EXPECT_TRUE(has(simulate("a_stop_does_not_count_in_select"), "SECOND = 400\n"));
}

TEST(Exec, SelectCarriesBeforeItChecksTheSign) {
  EXPECT_TRUE(has(simulate("select_carries_before_it_checks_the_sign"), "1001000}) = 0\n"));
}

TEST(Exec, OwnConnectionsDoNotHoldTimeUp) {
  EXPECT_TRUE(has(simulate("waits_on_its_own_connections"), "HOUR = 5\n"));
}

TEST(Exec, TimeDoesNotJumpWhileDataIsMoving) {
  simulate("moves_megabytes_at_once");
  simulate("closes_a_socket_with_data_unsent", "--closed");
}

TEST(Exec, AListenerHoldsTimeUpUnlessTheRunIsClosed) {
  const std::string err = run("WAIT=400 timersim exec -- suite simulated waits_for_a_client").err;
  for (const char* part : {"descriptor 3 of process", "a listening socket on port", "--closed"}) {
    EXPECT_TRUE(has(err, part));
  }
  EXPECT_EQ(std::ranges::count(err, '\n'), 1) << err;
  const Ending closed = run(
      "WAIT=3600000 timersim exec --closed -- suite simulated waits_for_a_client && touch log &&"
      "timersim exec --closed -- timeout 1h tail -f log");
  EXPECT_EQ(closed.status, exited(124));
  EXPECT_EQ(closed.err, "");
}

TEST(Exec, FilesAgeWithTheClock) {
  const Ending ending = exec(
      "-- sh -c 'mkdir aging; cd aging; echo >old; sleep 3d; echo >new; echo >newer; date -ur old;"
      "find . -mtime +1; ls -t; mv old older; find . -type f -ctime +1'");
  EXPECT_EQ(ending.out, "Tue Nov 14 22:13:20 UTC 2023\n./old\nnewer\nnew\nold\n") << ending.err;
  // What was there before is older than what the run makes, though the run starts in the past.
  EXPECT_EQ(run("echo >source; timersim exec -- sh -c 'echo >built; ls -t source built'").out,
            "built\nsource\n");
}

TEST(Exec, StartsAtTheDateGiven) {
  for (const auto& [start, date] : {std::pair("2038-01-19T03:14:00Z", "2038-01-19 03:14:10"),
                                    {"2038-01-19T04:14+01:00", "2038-01-19 03:14:10"},
                                    {"2031-07-01", "2031-06-30 22:00:10"},
                                    {"@0", "1970-01-01 00:00:10"}}) {
    EXPECT_EQ(run(std::string("TZ=CET-1CEST timersim exec --start ") + start +
                  " -- sh -c 'sleep 10; date -u \"+%F %T\"'")
                  .out,
              std::string(date) + "\n");
  }
  const time_t before = time(nullptr);
  const time_t start = std::stol(exec("--start now -- date +%s").out);
  EXPECT_GE(start, before);
  EXPECT_LE(start, time(nullptr) + 1);
}

TEST(Exec, ASeedAndCountedTimeMakeARunRepeat) {
  const auto output = [](const std::string& seed) {
    return simulate("draws_lots_and_computes", "--cpu-time counted --seed " + seed);
  };
  const std::string first = output("1");
  EXPECT_TRUE(has(first, "now() = 100000000000\n"));
  EXPECT_EQ(output("1"), first);
  EXPECT_NE(output("2"), first);
}

TEST(Exec, ProgramsCanBeBuiltWithTheAddressSanitizer) {
  const Ending ending =
      run("echo 'void* malloc(unsigned long); int main(int n) { while (--n) malloc(77); }' |"
          "cc -w -fsanitize=address -x c -o leaky - && timersim exec -- ./leaky && echo clean &&"
          "timersim exec -- ./leaky 1 2 3");
  EXPECT_EQ(ending.out, "clean\n") << ending.err;
  EXPECT_TRUE(has(ending.err, "detected memory leaks"));
}

TEST(Exec, HandlersLeftByLongjmpDoNotPileUp) {
  EXPECT_EQ(simulate("jumps_out_of_thousands_of_handlers"), "  jumps = 4201\n");
}

TEST(Exec, TheProfileDecidesWhatBecomesOfAStaleSignal) {
  const std::string name = "deletes_a_timer_with_its_signal_pending";
  EXPECT_EQ(simulate(name), "  caught[SIGUSR1] = 0\n");
  EXPECT_EQ(simulate(name, "--profile linux-6.1"), "  caught[SIGUSR1] = 1\n");
  EXPECT_EQ(simulate(name, "--profile linux-2.6.11"), "  caught[SIGUSR1] = 1\n");
}

TEST(Exec, RootSetsTheModelsClock) {
  const std::string out = simulate("sets_the_clock", "--user root");
  EXPECT_TRUE(has(out, "&later) = 0\n  WEXITSTATUS(status_of(child)) = 110\n"));
  EXPECT_TRUE(has(out, "NULL) = 0\n  (now() - start) / SECOND = 2\n"));
  EXPECT_TRUE(has(exec("-- suite simulated sets_the_clock").out, "&later) = -1\n"));
}

TEST(Exec, UnsupportedCallsAreNamedOnce) {
  const Ending ending = exec("--user root -- suite simulated makes_unsupported_calls");
  EXPECT_EQ(ending.status, 0) << ending.out;
  EXPECT_EQ(
      ending.err,
      "timersim: adjtimex is not supported, so the call fails\n"
      "timersim: clock_adjtime is not supported, so the call fails\n"
      "timersim: 32-bit clock_settime is not supported, so the call fails\n"
      "timersim: io_uring_setup is not supported, so the call fails\n"
      "timersim: system call 511 is not supported, so the call fails\n"
      "timersim: prctl with PR_SET_SYSCALL_USER_DISPATCH is not supported, so the call fails\n"
      "timersim: ioctl on the hardware clock (RTC) is not supported, so the call fails\n");
}

TEST(Exec, FilesAboutTheRealKernelsTimersAreNamed) {
  EXPECT_TRUE(
      has(exec("-- cat /proc/self/timerslack_ns").err, "timerslack_ns is the real kernel's"));
}

TEST(Exec, EverySystemCallHasOneRoute) {
  using namespace timersim::exec;
  std::multiset<int> sorted;
  for (const Route route :
       {Route::refused, Route::untraced, Route::quick, Route::watched, Route::served}) {
    sorted.insert(calls_on(route).begin(), calls_on(route).end());
  }
  // Linux 6.18 has the numbers up to 336, and those from 424 to 469.
  for (int number = 0; number < 512; ++number) {
    const bool exists = number <= 336 || (number >= 424 && number <= 469);
    EXPECT_EQ(sorted.count(number), exists ? 1 : 0) << name_of({number});
  }
  std::multiset<int> served;
  for (const Service& service : all_services()) served.insert(service.number);
  EXPECT_EQ(served, std::multiset(calls_on(Route::served).begin(), calls_on(Route::served).end()));
}

TEST(Exec, SignalsStayInsideTheRun) {
  simulate("looks_for_other_processes");
  // The shell outside is in the same process group, and would say so if it were signalled.
  EXPECT_EQ(run("trap 'echo outside' WINCH; "
                "timersim exec -- sh -c 'trap \"echo inside\" WINCH; kill -WINCH 0'; true")
                .out,
            "inside\n");
}

TEST(Exec, InputOutputAndStatusPassThrough) {
  const Ending ending = run("echo in | timersim exec -- sh -c 'cat; echo err >&2; exit 42'");
  EXPECT_EQ(ending.out, "in\n");
  EXPECT_EQ(ending.err, "err\n");
  EXPECT_EQ(ending.status, exited(42));
  EXPECT_EQ(exec("-- sh -c 'kill -ALRM $$'").status, SIGALRM);
  EXPECT_EQ(exec("--trace t.txt -- ls /proc/self/fd").out, run("ls /proc/self/fd").out);
  EXPECT_EQ(run("trap '' USR1; timersim exec -- sh -c 'kill -USR1 $$; echo on'").out, "on\n");
}

TEST(Exec, WaitingForInputDoesNotRunTheClockAway) {
  const auto start = std::chrono::steady_clock::now();
  const Job job("exec timersim exec -- suite simulated waits_for_input");
  EXPECT_EQ(job.read_line(), "  poll(&input, 1, 200) = 0");
  EXPECT_GE(std::chrono::steady_clock::now() - start, std::chrono::milliseconds(200));
  for (const char letter : {'A', 'B'}) {
    usleep(300'000);  // Long enough for an alarm to run away, or a deadlock to be suspected.
    job.type(letter);
    ASSERT_EQ(job.read_line(), "  getchar() = " + std::to_string(letter));
  }
  EXPECT_EQ(job.finish().status, 0);
}

TEST(Exec, DeadlockIsReported) {
  const Ending ending = exec("--trace stuck.txt -- suite simulated deadlocks");
  EXPECT_EQ(ending.status, exited(125));
  for (const char* part :
       {"deadlock at 5s", "(suite) waits in pause for a signal; pending but blocked: [SIGALRM]",
        "waits in read for descriptor", "is stopped", "waits in futex"}) {
    EXPECT_TRUE(has(ending.err, part));
    EXPECT_TRUE(has(run("cat stuck.txt").out, part));
  }
}

TEST(Exec, NoProcessIsLeftBehind) {
  const Ending orphaned = exec("-- sh -c '(echo last words; sleep 1; echo too late) &'");
  EXPECT_EQ(orphaned.out, "last words\n");
  EXPECT_EQ(orphaned.err, "timersim: killed 2 processes that the program left behind\n");

  for (const auto& [signal, status] : {std::pair(SIGTERM, exited(9)), {SIGKILL, SIGKILL}}) {
    const Job job("exec timersim exec -- suite simulated runs_until_told");
    ASSERT_NE(job.read_line(), "");
    kill(job.id(), signal);
    EXPECT_EQ(job.finish().status, status);
  }
}

TEST(Exec, ProgramCanBeSignalledFromOutside) {
  for (const auto& [signal, status] : {std::pair(SIGTERM, exited(9)), {SIGKILL, SIGKILL}}) {
    const Job job("exec timersim exec -- suite simulated runs_until_told");
    const pid_t program = std::stoi(job.read_line());
    ASSERT_GT(program, 1);
    kill(program, signal);
    EXPECT_EQ(job.finish().status, status);
  }
}

TEST(Exec, WritesEveryKindOfTrace) {
  for (const auto& [options, part] : std::initializer_list<std::pair<std::string, std::string>>{
           {"t.txt", "timer_settime(0, 0, {value=1s, interval=0})"},
           {"t.txt --explain", "[signal.pending]"},
           {"t.txt --format timeline --width 60", "timer 0"},
           {"t.json", R"("call":"timer_delete")"},
           {"t.json --format perfetto", "traceEvents"},
           {"t.svg", "</svg>"},
           {"t.html", "</html>"}}) {
    simulate("deletes_a_timer_with_its_signal_pending", "--trace " + options);
    EXPECT_TRUE(has(run("cat " + options.substr(0, options.find(' '))).out, part));
  }
}

TEST(Exec, ATraceShowsAReturnAfterTheHandlerOrNotAtAll) {
  simulate("is_interrupted_twice", "--trace t.txt");
  EXPECT_EQ(run("grep -E 'pause|write|handler$|poll|sleep' t.txt | tr -s ' '").out,
            " 0 pause() ...\n"
            " 1s write(1, \"in\\n\") = 3\n"
            " 1s main returns from its SIGALRM handler\n"
            " 1s ... pause = EINTR\n"
            " 1s poll(..., timeout=5s) ...\n"
            " 6s ... poll = 0\n"
            " 6s clock_nanosleep(CLOCK_REALTIME, 0, 10s) ...\n"
            " 7s main jumps out of its SIGALRM handler\n");
}

TEST(Exec, ATraceShowsSignalfdCalls) {
  exec("--trace t.txt -- suite descriptors signalfd_reads_a_timer_signal");
  const std::string trace = run("cat t.txt").out;
  EXPECT_TRUE(has(trace, "signalfd4(-1, [SIGUSR1], 0) = "));
  EXPECT_TRUE(has(trace, "... read = 128 {signo=SIGUSR1}"));
}

TEST(Exec, SaysWhyItCannotRun) {
  struct Case {
    const char* words;
    int code;
    const char* message;
  };
  for (const Case& bad : {Case{"", 2, "name a program"},
                          {"--profile aix -- true", 2, "cannot run on aix"},
                          {"--profile posix -- true", 2, "use one of: linux linux-6.12"},
                          {"--start 2031-02-30 -- true", 2, "not '2031-02-30'"},
                          {"--start @-1 -- true", 2, "from 1970 to 2199"},
                          {"--start @99999999999999999 -- true", 2, "from 1970 to 2199"},
                          {"--cpu-time fast -- true", 2, "counted"},
                          {"--explain -- true", 2, "--explain needs --trace"},
                          {"--trace no/t -- echo ran", 2, "cannot write the trace to 'no/t'"},
                          {"-- no-such-program", 127, "cannot run 'no-such-program'"},
                          {"-- /dev/null", 126, "Permission denied"}}) {
    const Ending ending = exec(bad.words);
    EXPECT_EQ(ending.status, exited(bad.code)) << bad.words;
    EXPECT_EQ(ending.out, "");
    EXPECT_TRUE(has(ending.err, bad.message));
  }
}

// A `c` block is saved under the name in its first line. In a `shell-session` block, the "$ " lines
// must print the others.
TEST(Exec, TheManualDoesWhatItSays) {
  std::ifstream page("docs/exec.md");
  int sessions = 0;
  for (std::string fence; std::getline(page, fence);) {
    if (fence != "```c" && fence != "```shell-session") continue;
    std::string commands = "exec 2>&1\n";
    std::string rest;
    for (std::string line; std::getline(page, line) && line != "```";) {
      line.starts_with("$ ") ? commands += line.substr(2) + "\n" : rest += line + "\n";
    }
    if (fence == "```c") {
      std::ofstream(Job::folder() + "/" + rest.substr(3, rest.find('\n') - 3)) << rest;
    } else {
      EXPECT_EQ(run(commands).out, rest);
      ++sessions;
    }
  }
  EXPECT_GE(sessions, 2);
}

}  // namespace
