#include "tools/machines/host/prediction.h"

#include <algorithm>
#include <utility>

#include "sim/tick.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

constexpr int64_t kMostRealSteps = 100'000;

bool reads_process_clock(const Call& call) {
  if (call.spec->id != CallId::clock_gettime) return false;
  if (const auto* of = std::get_if<CpuClockArgument>(&call.arguments[0])) return !of->of_thread;
  return std::get<Operand>(call.arguments[0]).number == static_cast<int>(ClockId::process_cputime);
}

bool is_prctl(const Call& call, PrctlOption option) {
  return call.spec->id == CallId::prctl &&
         std::get<Operand>(call.arguments[0]).number == static_cast<int>(option);
}

bool makes_callback_timer(const Call& call) {
  if (call.spec->id != CallId::timer_create || call.arguments.size() < 2) return false;
  const auto* const event = std::get_if<EventArgument>(&call.arguments[1]);
  return event != nullptr && event->notify == Notify::thread;
}

class Predictor : public RunListener, public TraceListener {
 public:
  Predictor(Prediction& prediction, Duration tick) : prediction_(prediction), tick_(tick) {}

  bool on_failure(const Failure& /*failure*/) override { return true; }

  void on_trace(const TraceEvent& event) override {
    if (event.fact == Fact::killed) prediction_.kills_a_process = true;
    if (event.fact == Fact::armed) note_deadline(event.time, event.value);
    if (event.fact != Fact::armed || event.interval.is_zero()) return;
    prediction_.shortest_interval = std::min(prediction_.shortest_interval, event.interval);
  }

  void on_under_way(const Statement& statement, Instant time) override {
    reach(time);
    if (const auto* wait = std::get_if<Wait>(&statement.action)) {
      reach((wait->until ? Instant() : time) + wait->duration);
    }
  }

  void on_observed(const Observation& observation, Instant time) override {
    reach(time);
    prediction_.times.insert(time);
    if (const auto* started = std::get_if<CallStarted>(&observation)) note(*started);
    if (const auto* returned = std::get_if<CallReturned>(&observation)) note(*returned);
    if (const auto* ended = std::get_if<ThreadEnded>(&observation)) computing_.erase(ended->thread);
  }

 private:
  void reach(Instant time) { prediction_.end = std::max(prediction_.end, time); }
  void need_cpus(size_t cpus) { prediction_.cpus = std::max(prediction_.cpus, cpus); }

  // A tick that came before the timer was armed cannot expire it.
  void note_deadline(Instant armed, Duration left) {
    const Instant tick = Tick(tick_).at_or_before(armed + left);
    if (tick <= armed || tick == armed + left) return;
    prediction_.closest_after_tick = std::min(prediction_.closest_after_tick, armed + left - tick);
  }

  void note(const CallStarted& started) {
    const Call& call = *started.invocation.call;
    // The reader needs a CPU of its own. If it preempted a computation, the kernel would bring the
    // process's clock up to date.
    if (reads_process_clock(call)) need_cpus(computing_.size() + 1);
    if (is_prctl(call, PrctlOption::set_timer_slack)) prediction_.calls_for_slack = true;
    if (is_prctl(call, PrctlOption::restore_timer_ids)) may_choose_ids_ = true;
    if (may_choose_ids_ && makes_callback_timer(call)) prediction_.chooses_callback_id = true;
    if (call.spec->id == CallId::siglongjmp) computing_.erase(started.invocation.thread);
    if (call.spec->id != CallId::compute) return;
    prediction_.cpu_time += Duration(std::get<Operand>(call.arguments[0]).number);
    computing_.insert(started.invocation.thread);
    need_cpus(computing_.size());
  }

  void note(const CallReturned& returned) {
    const auto& [invocation, outcome] = returned;
    const CallSpec& call = *invocation.call->spec;
    if (invocation.scripted || call.id == CallId::compute) computing_.erase(invocation.thread);
    if (is_prctl(*invocation.call, PrctlOption::get_timer_slack)) {
      prediction_.calls_for_slack = true;
      if (outcome.result == 0) prediction_.reads_zero_slack = true;
    }
    if (depends_on_latency(call)) prediction_.amounts.insert(outcome.result);
    for (const auto& [field, value] : outcome.fields) {
      if (depends_on_latency(field)) prediction_.amounts.insert(value);
    }
  }

  Prediction& prediction_;
  Duration tick_;
  std::set<Tid> computing_;
  bool may_choose_ids_ = false;
};

}  // namespace

Prediction predict(const Scenario& scenario) {
  Scenario brief = scenario;
  brief.config.max_steps = kMostRealSteps;
  Prediction prediction;
  Predictor predictor(prediction, scenario.config.profile.tick_length());
  prediction.finished = !simulate(brief, predictor, &predictor);
  return prediction;
}

bool depends_on_latency(Field field) {
  return field == Field::value || field == Field::rem || field == Field::time ||
         field == Field::utime || field == Field::stime;
}

bool depends_on_latency(const CallSpec& call) { return call.result == Type::microseconds; }

}  // namespace timersim
