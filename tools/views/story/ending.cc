#include "tools/views/story/ending.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "tools/language/format.h"

namespace timersim {
namespace {

constexpr size_t kMostOfEachTold = 5;
// Handlers that set timers could go on for ever.
constexpr int kMostObservationsAhead = 1000;

std::vector<TimerState> running_timers(const std::optional<Snapshot>& state) {
  std::vector<TimerState> timers;
  if (!state) return timers;
  std::set<TimerRef> seen;  // Processes may share a timerfd.
  for (const ProcessSnapshot& process : state->processes) {
    for (const TimerState& timer : process.timers) {
      const bool is_over = timer.signal == 0 && timer.setting.interval.is_zero() &&
                           !timer.on_cpu_clock && timer.setting.value <= 0_ns;
      if (timer.phase == TimerState::Phase::disarmed || is_over) continue;
      if (seen.insert(timer.timer).second) timers.push_back(timer);
    }
  }
  return timers;
}

std::string still_armed(const TimerState& timer, const Names& names) {
  const Duration value = timer.setting.value;
  const Duration interval = timer.setting.interval;
  const std::string owner = names.label(Pid{timer.timer.process});
  const std::string_view measure = timer.on_cpu_clock ? " of CPU time" : "";
  std::string text = fmt::format("the run ends with {}{} still armed", names.label(timer.timer),
                                 owner == "main" ? "" : " of " + owner);
  if (timer.phase == TimerState::Phase::armed && value > 0_ns) {
    text += fmt::format(": it is due in {}{}", format_duration(value), measure);
    if (!interval.is_zero()) text += ", and then every " + format_duration(interval);
  } else if (!interval.is_zero()) {
    text += fmt::format(": its period is {}{}", format_duration(interval), measure);
  }
  return text;
}

}  // namespace

void Ending::follow(const Observation& observation) {
  if (const auto* started = std::get_if<CallStarted>(&observation)) {
    const Invocation& call = started->invocation;
    if (call.scripted && call.call->spec->kind == CallKind::waits)
      under_way_[call.thread] = call.call;
  } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    if (returned->invocation.scripted) under_way_.erase(returned->invocation.thread);
  } else if (const auto* abandoned = std::get_if<CallAbandoned>(&observation)) {
    under_way_.erase(abandoned->invocation.thread);
  }
}

void Ending::leave_out(const Call& call) {
  std::erase_if(under_way_, [&](const auto& entry) { return entry.second == &call; });
}

// Says whether it came to where nothing more can happen.
bool Ending::run_out(Machine& machine) {
  for (int seen = 0; seen < kMostObservationsAhead && !under_way_.empty(); ++seen) {
    const Observation observation = machine.next(Instant::never());
    if (const auto* pause = std::get_if<Pause>(&observation)) return *pause == Pause::nothing_left;
    follow(observation);
  }
  return false;
}

std::vector<Remark> Ending::describe(const Scenario& scenario, Machine& machine, Instant end) {
  const Names& names = machine.names();
  const std::optional<Snapshot> state = machine.snapshot();
  const std::vector<TimerState> timers = running_timers(state);
  const std::map<Tid, const Call*> calls = under_way_;
  const auto repeats = [](const TimerState& timer) {
    return !timer.setting.interval.is_zero() && timer.phase == TimerState::Phase::armed;
  };
  const bool knows_future = state && std::ranges::none_of(timers, repeats) && run_out(machine);

  std::vector<Remark> remarks;
  const auto tell = [&](std::string text) -> Remark& {
    return remarks.emplace_back(Remark{Remark::Kind::unfinished, end, std::move(text)});
  };
  for (const auto& [thread, call] : calls) {
    if (remarks.size() == kMostOfEachTold) {
      tell(fmt::format("the run ends with {} more calls under way", calls.size() - remarks.size()));
      break;
    }
    const bool hangs = knows_future && under_way_.contains(thread);
    Remark& remark = tell(
        fmt::format("the run ends with {} still in {}{}", names.label(thread), call->spec->name,
                    hangs ? ", which never returns: nothing is left that could wake it" : ""));
    remark.line = scenario.source->position_of(call->span).line;
  }
  for (size_t i = 0; i < std::min(timers.size(), kMostOfEachTold); ++i) {
    tell(still_armed(timers[i], names));
  }
  if (timers.size() > kMostOfEachTold) {
    tell(fmt::format("the run ends with {} more timers armed", timers.size() - kMostOfEachTold));
  }
  return remarks;
}

}  // namespace timersim
