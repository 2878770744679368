// What `timersim exec` costs: timer signals a second, beside the least that ptrace can cost, and
// everyday work, beside the same work done natively and under libfaketime.
#include <benchmark/benchmark.h>
#include <sched.h>
#include <sys/ptrace.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "tools/dev/benchmark/measure.h"

namespace timersim {
namespace {

constexpr int kSignals = 50'000;
constexpr const char* kBeTheProgram = "TIMERSIM_BENCH_IS_TRACED";

volatile sig_atomic_t caught = 0;

[[noreturn]] void catch_signals(void (*await_one)()) {
  std::signal(SIGALRM, [](int) { caught = caught + 1; });
  while (caught < kSignals) await_one();
  _exit(EXIT_SUCCESS);
}

// The benchmark is its own program under test, ahead of the library's main.
[[gnu::constructor]] void be_the_program_if_asked() {
  if (std::getenv(kBeTheProgram) == nullptr) return;
  const itimerval every_second = {{1, 0}, {1, 0}};
  setitimer(ITIMER_REAL, &every_second, nullptr);
  catch_signals([] { pause(); });
}

// The child's stops are passed over, and its signals passed on.
void follow(benchmark::State& state, pid_t child) {
  int status = -1;
  while (waitpid(child, &status, 0) == child && WIFSTOPPED(status)) {
    ptrace(PTRACE_SYSCALL, child, nullptr, WSTOPSIG(status) == SIGALRM ? long{SIGALRM} : 0L);
  }
  if (status != 0) state.SkipWithError("the program failed");
}

void count_signals(benchmark::State& state) {
  state.counters["signals"] = {kSignals, benchmark::Counter::kIsIterationInvariantRate};
}

void exec_timer_signals(benchmark::State& state) {
  const std::string self = std::filesystem::read_symlink("/proc/self/exe");
  while (state.KeepRunning()) {
    const pid_t child = fork();
    if (child == 0) {
      setenv(kBeTheProgram, "1", 1);
      execl("./timersim", "timersim", "exec", "--", self.c_str(), nullptr);
      _exit(EXIT_FAILURE);
    }
    follow(state, child);
  }
  count_signals(state);
}

// A tracer that looks at nothing, on one CPU as `exec` is, while its child signals itself.
void bare_ptrace_signals(benchmark::State& state) {
  cpu_set_t all;
  cpu_set_t here = {};
  CPU_SET(sched_getcpu(), &here);
  sched_getaffinity(0, sizeof all, &all);
  sched_setaffinity(0, sizeof here, &here);
  while (state.KeepRunning()) {
    const pid_t child = fork();
    if (child == 0) {
      static const pid_t self = getpid();
      if (ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) != 0) _exit(EXIT_FAILURE);
      raise(SIGSTOP);
      catch_signals([] { kill(self, SIGALRM); });
    }
    follow(state, child);
  }
  sched_setaffinity(0, sizeof all, &all);
  count_signals(state);
}

using Command = std::vector<std::string>;

// Whole processes, by the wall clock and by turns. Counters are from the medians.
void exec_work(benchmark::State& state, const Command& work) {
  const std::map<std::string, Command> launchers = {
      {"native", {}},
      {"timersim", {"./timersim", "exec", "--"}},
      {"libfaketime", {"/usr/bin/faketime", "-f", "+1d"}}};
  std::map<std::string, std::vector<double>> seconds;
  while (state.KeepRunning()) {
    for (auto [name, command] : launchers) {
      command.insert(command.end(), work.begin(), work.end());
      seconds[name].push_back(cost_of(command).wall_seconds);
    }
    state.SetIterationTime(seconds["timersim"].back());
  }
  const auto median = [&](const std::string& name) {
    std::ranges::sort(seconds[name]);
    return seconds[name][seconds[name].size() / 2];
  };
  state.counters["native_ms"] = median("native") * 1e3;
  for (const char* name : {"timersim", "libfaketime"}) {
    state.counters[name] = median(name) / median("native");
  }
}

BENCHMARK_CAPTURE(exec_work, clock, {"tools/dev/benchmark/read_clock"})
    ->Iterations(11)
    ->UseManualTime();
BENCHMARK_CAPTURE(exec_work, dd,
                  {"/bin/dd", "if=/dev/zero", "of=/dev/null", "bs=512", "count=100000",
                   "status=none"})
    ->Iterations(11)
    ->UseManualTime();
BENCHMARK_CAPTURE(exec_work, python, {"/usr/bin/python3", "-c", "pass"})
    ->Iterations(101)
    ->UseManualTime();
BENCHMARK(exec_timer_signals)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK(bare_ptrace_signals)->UseRealTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace timersim
