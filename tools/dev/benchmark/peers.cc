// Dispatches a Load's periods on another engine, with nothing done at each but to count it.
//
//   peers systemc|ns3|heap TIMERS SECONDS
//
// Prints the events, and the CPU nanoseconds of the dispatch alone. It is a program of its own
// because SystemC can build only one model in a process.
#define SC_CPLUSPLUS 201703L  // What Debian's library was built with.

#include <ns3/simulator.h>
#include <unistd.h>

#include <ctime>
#include <deque>
#include <iostream>
#include <queue>
#include <string>
#include <systemc>

#include "tools/dev/benchmark/load.h"

namespace timersim {
namespace {

int64_t events = 0;

template <typename Dispatch>
int64_t cpu_ns_of(Dispatch dispatch) {
  const std::clock_t start = std::clock();
  dispatch();
  return (std::clock() - start) * (1'000'000'000 / CLOCKS_PER_SEC);
}

struct SystemcTimer : sc_core::sc_module {
  SC_HAS_PROCESS(SystemcTimer);

  SystemcTimer(const sc_core::sc_module_name& name, int64_t period_us)
      : sc_module(name), period(static_cast<double>(period_us), sc_core::SC_US) {
    SC_METHOD(fire);
  }
  void fire() {
    ++events;
    next_trigger(period);
  }

  sc_core::sc_time period;
};

int64_t run_systemc(Load load) {
  std::deque<SystemcTimer> timers;
  for (int64_t i = 0; i < load.timers; ++i) {
    timers.emplace_back(("t" + std::to_string(i)).c_str(), Load::period_us(i));
  }
  sc_core::sc_start(sc_core::SC_ZERO_TIME);  // Each method runs once, to arm itself.
  events = 0;
  const double end_ns = static_cast<double>(load.seconds) * 1e9 + 1;
  return cpu_ns_of([&] { sc_core::sc_start(end_ns, sc_core::SC_NS); });
}

void fire_in_ns3(const ns3::Time* period) {
  ++events;
  ns3::Simulator::Schedule(*period, fire_in_ns3, period);
}

int64_t run_ns3(Load load) {
  std::deque<ns3::Time> periods;
  for (int64_t i = 0; i < load.timers; ++i) {
    const ns3::Time* period = &periods.emplace_back(ns3::MicroSeconds(Load::period_us(i)));
    ns3::Simulator::Schedule(*period, fire_in_ns3, period);
  }
  ns3::Simulator::Stop(ns3::NanoSeconds(load.seconds * 1'000'000'000 + 1));
  return cpu_ns_of(ns3::Simulator::Run);
}

int64_t run_heap(Load load) {
  struct Entry {
    int64_t due;
    int64_t period;
    bool operator<(const Entry& other) const { return due > other.due; }
  };
  std::priority_queue<Entry> heap;
  for (int64_t i = 0; i < load.timers; ++i) heap.push({Load::period_us(i), Load::period_us(i)});
  return cpu_ns_of([&] {
    for (; heap.top().due <= load.seconds * 1'000'000; ++events) {
      const Entry first = heap.top();
      heap.pop();
      heap.push({first.due + first.period, first.period});
    }
  });
}

}  // namespace
}  // namespace timersim

int sc_main(int argc, char** argv) {
  using namespace timersim;
  if (argc != 4) return 2;
  const std::string engine = argv[1];
  const Load load{std::stoll(argv[2]), std::stoll(argv[3])};
  const int64_t ns = (engine == "systemc" ? run_systemc
                      : engine == "ns3"   ? run_ns3
                                          : run_heap)(load);
  std::cout << events << ' ' << ns << std::endl;
  _exit(0);  // Taking down 100,000 modules would take minutes.
}
