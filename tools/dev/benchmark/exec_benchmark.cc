// Timer signals delivered a second under `timersim exec`, beside the least that ptrace can cost.
#include <benchmark/benchmark.h>
#include <sched.h>
#include <sys/ptrace.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <string>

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

BENCHMARK(exec_timer_signals)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK(bare_ptrace_signals)->UseRealTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace timersim
