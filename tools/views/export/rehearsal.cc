#include "tools/views/export/rehearsal.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

class Rehearser : public RunListener, public TraceListener {
 public:
  explicit Rehearser(Rehearsal& result) : result_(result) {}

  bool on_failure(const Failure& /*failure*/) override { return true; }

  void on_trace(const TraceEvent& event) override {
    if (event.fact == Fact::killed) result_.kills_a_process = true;
    if (event.fact != Fact::armed || event.interval.is_zero()) return;
    result_.shortest_interval = std::min(result_.shortest_interval, event.interval);
  }

  void on_under_way(const Statement& statement, Instant time) override {
    const auto* const wait = std::get_if<Wait>(&statement.action);
    if (wait != nullptr) time = (wait->until ? Instant() : time) + wait->duration;
    result_.length = std::max(result_.length, time.since_zero());
  }

  void on_observed(const Observation& observation, Instant time) override {
    result_.length = std::max(result_.length, time.since_zero());
    std::visit([&](const auto& what) { note(what, time); }, observation);
  }

  void on_end() override {
    for (auto& [thread, calls] : open_) {
      result_.ends_in_a_call = result_.ends_in_a_call || !calls.empty();
      abandon(thread);
    }
  }

 private:
  void note(const auto& /*anything else*/, Instant /*time*/) {}
  void note(const ThreadEvent& /*event*/, Instant /*time*/) { ++result_.events; }
  void note(const ThreadEnded& ended, Instant /*time*/) { abandon(ended.thread); }
  void note(const Created& created, Instant /*time*/) {
    ++(created.type == Type::thread ? result_.threads : result_.objects);
  }

  void note(const CallStarted& started, Instant time) {
    const Call& call = *started.invocation.call;
    open_[started.invocation.thread].emplace_back(&call, time);
    if (call.spec->id == CallId::siglongjmp) abandon(started.invocation.thread);
    // A reader that preempted a computation would bring the process's clock up to date.
    if (reads_process_clock(call)) result_.cpus = std::max(result_.cpus, computing_.size() + 1);
    if (call.spec->id != CallId::compute) return;
    result_.cpu_time += Duration(std::get<Operand>(call.arguments[0]).number);
    computing_.insert(started.invocation.thread);
    result_.cpus = std::max(result_.cpus, computing_.size());
  }

  void note(const CallReturned& returned, Instant time) {
    const Call& call = *returned.invocation.call;
    auto& calls = open_[returned.invocation.thread];
    if (call.spec->id == CallId::compute) computing_.erase(returned.invocation.thread);
    if (call.spec->id == CallId::prctl && returned.outcome.result == 0 &&
        std::get<Operand>(call.arguments[0]).number ==
            static_cast<int>(PrctlOption::get_timer_slack)) {
      result_.reads_zero_slack = true;
    }
    if (calls.empty()) return;
    if (calls.back().second != time) result_.slow_calls.insert(call.span.begin);
    calls.pop_back();
  }

  static bool reads_process_clock(const Call& call) {
    if (call.spec->id != CallId::clock_gettime) return false;
    const Argument& clock = call.arguments[0];
    const auto* const of = std::get_if<CpuClockArgument>(&clock);
    return of != nullptr ? !of->of_thread
                         : ClockId(std::get<Operand>(clock).number) == ClockId::process_cputime;
  }

  void abandon(Tid thread) {
    for (const auto& [call, since] : std::exchange(open_[thread], {})) {
      result_.slow_calls.insert(call->span.begin);
    }
    computing_.erase(thread);
  }

  Rehearsal& result_;
  std::map<Tid, std::vector<std::pair<const Call*, Instant>>> open_;  // Innermost last.
  std::set<Tid> computing_;
};

}  // namespace

Rehearsal rehearse(const Scenario& scenario) {
  constexpr int64_t kMostSteps = 100'000;
  Scenario brief = scenario;
  brief.config.max_steps = kMostSteps;
  Rehearsal result;
  Rehearser rehearser(result);
  result.finished = !simulate(brief, rehearser, &rehearser);
  return result;
}

}  // namespace timersim
