// `timersim run` as a whole process, against the bare dispatch of the same periods by other
// engines. Counters are CPU nanoseconds an event, each the least of five turns.
#include <benchmark/benchmark.h>

#include <cstdlib>
#include <map>
#include <sstream>
#include <stdexcept>

#include "tools/dev/benchmark/load.h"
#include "tools/dev/benchmark/measure.h"

namespace timersim {
namespace {

double seconds_in_peer(const std::string& engine, Load load) {
  setenv("SC_COPYRIGHT_MESSAGE", "DISABLE", 1);
  const Cost cost = cost_of({"tools/dev/benchmark/peers", engine, std::to_string(load.timers),
                             std::to_string(load.seconds)});
  int64_t events = 0;
  double ns = 0;
  std::istringstream(cost.output) >> events >> ns;
  if (events != load.events()) throw std::runtime_error(engine + " miscounted: " + cost.output);
  return ns / 1e9;
}

void speed(benchmark::State& state) {
  const Load load{state.range(0), state.range(1)};
  std::map<std::string, double> least;
  const auto record = [&](const std::string& engine, double seconds) {
    const double ns = seconds * 1e9 / static_cast<double>(load.events());
    least[engine] = least.contains(engine) ? std::min(least[engine], ns) : ns;
  };
  while (state.KeepRunning()) {
    const double ours = cost_of_scenario(load.scenario(), {"run"}, 1).cpu_seconds;
    state.SetIterationTime(ours);
    record("timersim", ours);
    for (const char* engine : {"systemc", "ns3", "heap"})
      record(engine, seconds_in_peer(engine, load));
  }
  for (const auto& [engine, ns] : least) state.counters[engine] = ns;
  state.counters["times_faster_engine"] =
      std::min(least["systemc"], least["ns3"]) / least["timersim"];
  state.counters["times_heap"] = least["heap"] / least["timersim"];
}

// Four to nine million events each.
BENCHMARK(speed)
    ->ArgNames({"timers", "seconds"})
    ->Args({10, 3000})
    ->Args({1000, 100})
    ->Args({100'000, 2})
    ->Iterations(5)
    ->UseManualTime();

}  // namespace
}  // namespace timersim
