// Which kernel this is, and whether a scenario can hold on it.
#include <sched.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <set>
#include <utility>

#include "tools/language/format.h"
#include "tools/machines/host/board.h"
#include "tools/machines/host/host.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

// Idle time is nearly free in a guest, and computing is slow.
constexpr Duration kLongestOnHost = 30_s;
constexpr Duration kLongestInGuest = 600_s;

Duration resolution_of(clockid_t clock) {
  timespec resolution{};
  clock_getres(clock, &resolution);
  return Duration(resolution.tv_nsec);
}

void add_calls(const std::vector<Statement>& block, std::vector<const Call*>& calls) {
  for (const Statement& statement : block) {
    if (const auto* call = std::get_if<Call>(&statement.action)) calls.push_back(call);
    if (const auto* repeat = std::get_if<Repeat>(&statement.action)) add_calls(repeat->body, calls);
  }
}

bool names_process_by_number(const Call& call) {
  const bool takes_one =
      !call.spec->parameters.empty() && call.spec->parameters[0].type == Type::thread;
  return takes_one && !std::get<Operand>(call.arguments[0]).name;
}

bool reads_process_clock(const Call& call) {
  if (call.spec->id != CallId::clock_gettime) return false;
  if (const auto* of = std::get_if<CpuClockArgument>(&call.arguments[0])) return !of->of_thread;
  return std::get<Operand>(call.arguments[0]).number == CLOCK_PROCESS_CPUTIME_ID;
}

// Measures a run on the model.
struct Rehearsal : RunListener, TraceListener {
  void on_trace(const TraceEvent& event) override {
    has_a_killing = has_a_killing || event.fact == Fact::killed;
    if (event.fact != Fact::armed || event.interval.is_zero()) return;
    shortest_interval = std::min(shortest_interval, event.interval);
  }
  bool on_failure(const Failure& /*failure*/) override { return true; }
  void on_under_way(const Statement& statement, Instant time) override {
    const auto* const wait = std::get_if<Wait>(&statement.action);
    end = std::max(
        {end, time, wait != nullptr ? (wait->until ? Instant() : time) + wait->duration : time});
  }
  void on_observed(const Observation& observation, Instant time) override {
    end = std::max(end, time);
    if (const auto* started = std::get_if<CallStarted>(&observation)) {
      const Call& call = *started->invocation.call;
      // On one CPU the reader would stop the computation, and so bring its process's clock up to
      // date.
      if (reads_process_clock(call)) cpus = std::max(cpus, computing.size() + 1);
      if (call.spec->id != CallId::compute) return;
      cpu_time += Duration(std::get<Operand>(call.arguments[0]).number);
      computing.insert(started->invocation.thread);
      cpus = std::max(cpus, computing.size());
    } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
      if (returned->invocation.scripted || returned->invocation.call->spec->id == CallId::compute) {
        computing.erase(returned->invocation.thread);
      }
    } else if (const auto* ended = std::get_if<ThreadEnded>(&observation)) {
      computing.erase(ended->thread);
    }
  }

  Instant end;
  Duration cpu_time;
  std::set<Tid> computing;
  size_t cpus = 1;
  bool has_a_killing = false;
  Duration shortest_interval = Duration::max();
};

std::optional<std::string> objection_to_text(const Scenario& scenario,
                                             const RunningKernel& kernel) {
  const KernelConfig& config = scenario.config;
  const std::vector<const Call*> calls = all_calls_in(scenario);
  if (!kernel.is_guest &&
      std::ranges::any_of(calls, [](auto* c) { return c->spec->id == CallId::clock_settime; })) {
    return "it sets a clock, which is done only in a guest";
  }
  if (std::ranges::any_of(calls, [](auto* c) { return names_process_by_number(*c); })) {
    return "it gives a process as a plain number, which could be anyone's";
  }
  if (config.profile.tick_length() != kernel.tick)
    return "this kernel's tick is " + format_duration(kernel.tick);
  if (config.profile.highres != kernel.highres) {
    return std::string("this kernel has highres ") + (kernel.highres ? "on" : "off");
  }
  if (config.cpus != 0) return "it sets cpus, and a real scheduler is not round robin";
  if (config.root && geteuid() != 0) return "it needs root";
  constexpr size_t kMostNames = std::tuple_size_v<decltype(Board::names)>;
  if (calls.size() > std::tuple_size_v<decltype(Board::orders)> ||
      scenario.names.size() > kMostNames ||
      scenario.handlers.size() > std::tuple_size_v<decltype(Board::bodies)>) {
    return "it has more than 4096 calls, 1024 names or 256 handlers";
  }
  return std::nullopt;
}

}  // namespace

RunningKernel RunningKernel::find(bool is_guest) {
  utsname system{};
  uname(&system);
  std::pair version(0, 0);
  std::sscanf(system.release, "%d.%d", &version.first, &version.second);
  // 6.13 changed what becomes of stale and ignored timer signals, and 6.4 the choice of thread.
  const char* const name = version >= std::pair(6, 13)  ? "linux"
                           : version >= std::pair(6, 4) ? "linux-6.12"
                                                        : "linux-6.1";
  cpu_set_t allowed{};
  sched_getaffinity(0, sizeof allowed, &allowed);
  return {find_profile(name), resolution_of(CLOCK_MONOTONIC_COARSE),
          resolution_of(CLOCK_MONOTONIC) == 1_ns, CPU_COUNT(&allowed), is_guest};
}

std::vector<const Call*> all_calls_in(const Scenario& scenario) {
  std::vector<const Call*> calls;
  for (const std::vector<Call>& body : scenario.handlers) {
    for (const Call& call : body) calls.push_back(&call);
  }
  add_calls(scenario.statements, calls);
  return calls;
}

Plan plan_run(const Scenario& scenario, const RunningKernel& kernel) {
  if (auto objection = objection_to_text(scenario, kernel)) return {std::move(objection)};
  Scenario brief = scenario;
  brief.config.max_steps = kMostRealSteps;
  Rehearsal rehearsal;
  if (simulate(brief, rehearsal, &rehearsal)) return {"it has too many events to run in real time"};
  const Duration length = rehearsal.end.since_zero();
  if (length > (kernel.is_guest ? kLongestInGuest : kLongestOnHost) ||
      rehearsal.cpu_time > kMostComputing) {
    return {"it would take " + format_duration(length)};
  }
  if (std::cmp_greater(rehearsal.cpus, kernel.cpus)) {
    return {"it needs " + std::to_string(rehearsal.cpus) + " CPUs"};
  }
  const Duration finest = std::min(rehearsal.shortest_interval,
                                   rehearsal.cpu_time.is_zero() ? Duration::max() : kernel.tick);
  return {std::nullopt, rehearsal.end, static_cast<int>(rehearsal.cpus), Duration(finest.ns() / 4),
          rehearsal.has_a_killing};
}

}  // namespace timersim
