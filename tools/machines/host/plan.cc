// Whether a scenario can hold on the running kernel.
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "tools/language/format.h"
#include "tools/machines/host/host.h"
#include "tools/machines/host/prediction.h"
#include "tools/machines/host/shared_memory.h"

namespace timersim {
namespace {

// Idle time is nearly free in a guest, and computing is slow.
constexpr Duration kLongestOnHost = 30_s;
constexpr Duration kLongestInGuest = 600_s;
// A tick expires whatever is due by the time that its interrupt is handled.
constexpr Duration kTickLatency = 100_us;

void add_calls(const std::vector<Statement>& block, std::vector<const Call*>& calls) {
  for (const Statement& statement : block) {
    if (const auto* call = std::get_if<Call>(&statement.action)) calls.push_back(call);
    if (const auto* repeat = std::get_if<Repeat>(&statement.action)) add_calls(repeat->body, calls);
  }
}

bool has_suspend(const std::vector<Statement>& block) {
  return std::ranges::any_of(block, [](const Statement& statement) {
    const auto* const repeat = std::get_if<Repeat>(&statement.action);
    return repeat != nullptr ? has_suspend(repeat->body)
                             : std::holds_alternative<Suspend>(statement.action);
  });
}

bool changes_a_clock(const Call* call) {
  return call->spec->id == CallId::clock_settime || call->spec->id == CallId::adjtimex;
}

bool uses_cpu_limit(const Call* call) {
  const bool takes_resource =
      call->spec->id == CallId::setrlimit || call->spec->id == CallId::getrlimit;
  return takes_resource && std::get<Operand>(call->arguments[0]).number == RLIMIT_CPU;
}

bool has_cpu_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_CPU, &limit);
  return limit.rlim_cur != RLIM_INFINITY;
}

bool names_process_by_number(const Call& call) {
  const bool takes_one =
      !call.spec->parameters.empty() && call.spec->parameters[0].type == Type::thread;
  return takes_one && !std::get<Operand>(call.arguments[0]).name;
}

std::optional<std::string> objection_to_text(const Scenario& scenario,
                                             const RunningKernel& kernel) {
  const KernelConfig& config = scenario.config;
  const std::vector<const Call*> calls = all_calls_in(scenario);
  if (!scenario.choices.empty()) return "it has 'choice' settings, which only the model can follow";
  if (!scenario.rules_set.empty()) return "it sets a rule, which only the model can follow";
  if (!kernel.is_guest && std::ranges::any_of(calls, changes_a_clock)) {
    return "it sets a clock, which is done only in a guest";
  }
  // QEMU can wake a guest only by the host's clock. Even then, going to sleep and waking add a
  // fifth of a second to the monotonic clock, and the alarm counts whole seconds.
  if (has_suspend(scenario.statements)) {
    return kernel.is_guest
               ? "it suspends the machine, and a guest whose time is simulated cannot wake"
               : "it suspends the machine, which is never done to a host";
  }
  if (std::ranges::any_of(calls, uses_cpu_limit) && has_cpu_limit()) {
    return "it uses RLIMIT_CPU, and this process has such a limit already";
  }
  if (std::ranges::any_of(calls, [](auto* c) { return names_process_by_number(*c); })) {
    return "it gives a process as a plain number, which could be anyone's";
  }
  if (config.profile.tick_length() != kernel.tick)
    return "this kernel's tick is " + format_duration(kernel.tick);
  if (config.profile.highres != kernel.highres) {
    return std::string("this kernel has highres ") + (kernel.highres ? "on" : "off");
  }
  if (!kernel.has_proc) return "the controller needs /proc, which is not mounted";
  if (config.cpus != 0) return "it sets cpus, and a real scheduler is not round robin";
  if (config.root && geteuid() != 0) return "it needs root";
  constexpr size_t kMostNames = std::tuple_size_v<decltype(SharedMemory::names)>;
  if (calls.size() > std::tuple_size_v<decltype(SharedMemory::calls)> ||
      scenario.names.size() > kMostNames ||
      scenario.handlers.size() > std::tuple_size_v<decltype(SharedMemory::bodies)>) {
    return "it has more than 4096 calls, 1024 names or 256 handlers";
  }
  size_t arguments = 0;
  for (const Call* call : calls) arguments += call->arguments.size();
  if (arguments > std::tuple_size_v<decltype(SharedMemory::arguments)>) {
    return "its calls have more than 16384 arguments and descriptors";
  }
  return std::nullopt;
}

}  // namespace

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
  const Prediction model = predict(scenario);
  if (!model.finished) return {"it has too many events to run in real time"};
  if (model.reads_zero_slack) return {"it reads a timer slack of 0, which cannot be set"};
  if (model.chooses_callback_id) {
    return {"the C library cannot choose the id of a SIGEV_THREAD timer"};
  }
  if (!kernel.highres && model.closest_after_tick < kTickLatency) {
    return {"a deadline is only " + format_duration(model.closest_after_tick) +
            " after a tick, which a real kernel may handle later than that"};
  }
  const Duration length = model.end.since_zero();
  if (length > (kernel.is_guest ? kLongestInGuest : kLongestOnHost) ||
      model.cpu_time > kMostComputing) {
    return {"it would take " + format_duration(length)};
  }
  if (std::cmp_greater(model.cpus, kernel.cpus)) {
    return {"it needs " + std::to_string(model.cpus) + " CPUs"};
  }
  const Duration finest =
      std::min(model.shortest_interval, model.cpu_time.is_zero() ? Duration::max() : kernel.tick);
  return {std::nullopt,
          model.end,
          static_cast<int>(model.cpus),
          Duration(finest.ns() / 4),
          model.kills_a_process,
          model.calls_for_slack || !scenario.config.slack.is_zero()};
}

}  // namespace timersim
