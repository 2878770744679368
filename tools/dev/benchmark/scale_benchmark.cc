// How cost grows with the size of a scenario, with simulated time, and with the number of timers.
#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <malloc.h>

#include <map>
#include <stdexcept>

#include "kernel/kernel.h"
#include "tools/dev/benchmark/load.h"
#include "tools/dev/benchmark/measure.h"

namespace timersim {
namespace {

using benchmark::State;

double bytes_allocated() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

void arm_timer(Kernel& kernel, Tid owner, int64_t index) {
  std::optional<TimerId> id;
  const Duration period = 1_us * Load::period_us(index);
  if (!kernel.timer_create(owner, ClockId::monotonic, nullptr, &id) ||
      !kernel.timer_settime(owner, *id, 0, Itimerspec::from({period, period}), nullptr)) {
    throw std::runtime_error("a timer could not be armed");
  }
}

// All that the kernel allocates, with the allocator's overhead and the processes' share.
void memory_of_a_timer(State& state) {
  constexpr int64_t kTimers = 1'000'000;
  while (state.KeepRunning()) {
    const double before = bytes_allocated();
    Kernel kernel;
    Tid owner{};
    for (int64_t i = 0; i < kTimers; ++i) {
      if (i % state.range(0) == 0) owner = first_thread_of(kernel.fork(Kernel::kFirstThread));
      arm_timer(kernel, owner, i);
    }
    state.counters["bytes"] = (bytes_allocated() - before) / kTimers;
  }
}
BENCHMARK(memory_of_a_timer)->ArgName("to_a_process")->Arg(1'000'000)->Arg(10)->Iterations(1);

// With 1,000 periodic timers.
void memory_over_time(State& state) {
  while (state.KeepRunning()) {
    const double before = bytes_allocated();
    Kernel kernel;
    const Tid self = Kernel::kFirstThread;
    kernel.sigaction(self, kernel.signals().alarm, SignalAction{.handler = Handler{2}}, nullptr);
    for (int64_t i = 0; i < 1000; ++i) arm_timer(kernel, self, i);
    int64_t events = 0;
    for (const int64_t goal : {100'000, 10'000'000}) {
      for (; events < goal; ++events)
        kernel.sigreturn(std::get<HandlerEntered>(kernel.run_until(Instant::never())).thread);
      state.counters[fmt::format("bytes_after_{}", goal)] = bytes_allocated() - before;
    }
  }
}
BENCHMARK(memory_over_time)->Iterations(1);

void century(State& state, const std::string& opening) {
  while (state.KeepRunning()) {
    const auto cost = [&](const char* wait) {
      return cost_of_scenario(opening + wait, {"run"}, 100).cpu_seconds;
    };
    state.counters["over_a_second"] = cost("wait 36525d\n") / cost("wait 1s\n");
  }
}
BENCHMARK_CAPTURE(century, idle, "")->Iterations(1);
BENCHMARK_CAPTURE(century, blocked_1ns_timer,
                  "sigprocmask(SIG_BLOCK, [SIGALRM])\ntimer_create(CLOCK_MONOTONIC) = t\n"
                  "timer_settime(t, 0, {value=1ns, interval=1ns})\n")
    ->Iterations(1);

// A scenario in which `each` stands once for every one of something, and then `later` does.
struct Shape {
  const char* opening;
  const char* each;
  const char* later = "";

  std::string text(int count) const {
    std::string lines = opening;
    for (const char* part : {each, later}) {
      for (int i = 1; i <= count; ++i) lines += fmt::format(fmt::runtime(part), i);
    }
    return lines + "wait 1s\n";
  }
};

void tenfold(State& state, Shape shape) {
  const std::map<std::string, std::vector<std::string>> commands = {
      {"run", {"run"}}, {"trace", {"trace"}}, {"update", {"run", "--update"}}};
  while (state.KeepRunning()) {
    for (const auto& [name, words] : commands) {
      state.counters[name] = cost_of_scenario(shape.text(100'000), words).cpu_seconds /
                             cost_of_scenario(shape.text(10'000), words).cpu_seconds;
    }
  }
}
BENCHMARK_CAPTURE(tenfold, lines, Shape{"", "alarm(10)\n"})->Iterations(1);
BENCHMARK_CAPTURE(
    tenfold, timers,
    Shape{"tally SIGALRM\nsigaction(SIGALRM, catch)\n",
          "timer_create(CLOCK_MONOTONIC) = t{0}\ntimer_settime(t{0}, 0, {{value={0}us}})\n"})
    ->Iterations(1);
BENCHMARK_CAPTURE(tenfold, threads,
                  Shape{"tally SIGUSR1\nsigaction(SIGUSR1, catch)\n",
                        "pthread_create() = w{0}\nw{0}: nanosleep({0}us)\n",
                        "kill(main, SIGUSR1)\n"})
    ->Iterations(1);
BENCHMARK_CAPTURE(tenfold, queued_signals,
                  Shape{"sigprocmask(SIG_BLOCK, [SIGRTMIN])\n", "sigqueue(main, SIGRTMIN, {})\n",
                        "sigwaitinfo([SIGRTMIN])\n"})
    ->Iterations(1);

// Wall time, from start to exit.
void whole_run(State& state, const char* path) {
  while (state.KeepRunning())
    state.SetIterationTime(cost_of({"./timersim", "run", path}).wall_seconds);
}
BENCHMARK_CAPTURE(whole_run, small_file, "scenarios/overruns/overrun_while_blocked.tsim")
    ->UseManualTime();
BENCHMARK_CAPTURE(whole_run, library, "scenarios")->UseManualTime();

}  // namespace
}  // namespace timersim
