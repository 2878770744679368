#include "tools/views/chart/state_tables.h"

#include <algorithm>

#include "tools/language/format.h"

namespace timersim {
namespace {

std::string timer_text(const TimerHistory::State& state) {
  using enum TimerHistory::Phase;
  if (state.phase == disarmed) return "disarmed";
  if (state.phase == resting) return "expired, waiting to reload";
  if (state.phase != armed) return "";
  if (state.clock != TimeBase::cpu) return "due at " + format_time(state.due);
  return "due " + format_duration(state.left) + " of CPU time after " + format_time(state.due);
}

std::string interval_text(const TimerHistory::State& state) {
  const bool repeats = state.phase != TimerHistory::Phase::disarmed && !state.interval.is_zero();
  return repeats ? format_duration(state.interval) : "none";
}

std::string activity_text(const ThreadHistory::State& state) {
  using enum ThreadHistory::Activity;
  const std::string call = state.call.empty() ? "" : " in " + std::string(state.call);
  switch (state.activity) {
    case unborn:
    case ended: return "";
    case idle: return "idle";
    case running: return "running" + call;
    case computing: return "computing";
    case computing_in_kernel: return "computing in the kernel";
    case in_line: return "waiting for a CPU";
    case asleep: return "asleep" + call;
    case stopped: return "stopped";
  }
  return "";
}

std::string life_text(const ProcessHistory::State& state) {
  constexpr const char* kWords[] = {"", "alive", "stopped", "ended"};
  return kWords[static_cast<size_t>(state.life)];
}

class Tabulator {
 public:
  explicit Tabulator(const Story& story) : story_(story), kernel_(story.kernel()) {
    for (const Step& step : story.steps()) moments_.push_back(step.moment);
  }

  StateTable timers() const {
    StateTable table{{"Timer", "State", "Interval"}};
    for (const TimerHistory& timer : kernel_.timers()) {
      // The kernel does not move a silent timer's deadline on until it is read.
      const auto state_text = [&](const TimerHistory::State& state) {
        const bool is_first = timer.is_silent() && !state.interval.is_zero() &&
                              state.phase == TimerHistory::Phase::armed;
        return (is_first ? "first " : "") + timer_text(state);
      };
      table.rows.push_back({story_.label_of(timer),
                            {cell(timer.state, state_text), cell(timer.state, interval_text)}});
    }
    return table;
  }

  StateTable pending() const {
    StateTable table{{"Pending", "Since", "Queued"}};
    for (const QueueHistory& queue : kernel_.queues()) {
      const auto since = [](const auto& s) { return s.count > 0 ? format_time(s.since) : ""; };
      const auto count = [](const auto& s) { return std::to_string(s.count); };
      table.rows.push_back(
          {story_.label_of(queue), {cell(queue.state, since), cell(queue.state, count)}});
    }
    return table;
  }

  StateTable threads() const {
    StateTable table{{"Thread", "State", "Blocks"}};
    const auto doing = [&](const ThreadHistory::State& state) {
      const std::string text = activity_text(state);
      return state.handler == 0 ? text : story_.name_of(state.handler) + " handler: " + text;
    };
    for (const ThreadHistory& thread : kernel_.threads()) {
      table.rows.push_back(
          {story_.label_of(thread),
           {cell(thread.state, doing), cell(thread.blocked, [&](auto s) { return list(s); })}});
    }
    return table;
  }

  StateTable processes() const {
    StateTable table{{"Process", "State", "Catches", "Ignores"}};
    for (const ProcessHistory& process : kernel_.processes()) {
      table.rows.push_back({story_.label_of(process),
                            {cell(process.state, life_text),
                             cell(process.state, [&](auto& s) { return list(s.caught); }),
                             cell(process.state, [&](auto& s) { return list(s.ignored); })}});
    }
    return table;
  }

 private:
  template <typename Value, typename Describe>
  StateTable::Cell cell(const Track<Value>& track, Describe describe) const {
    StateTable::Cell entries;
    for (const auto& [from, value] : track.entries()) {
      const size_t step = std::ranges::lower_bound(moments_, from) - moments_.begin();
      if (!entries.empty() && entries.back().from_step == step) entries.pop_back();
      std::string text = describe(value);
      if (text != (entries.empty() ? "" : entries.back().text)) {
        entries.push_back({step, std::move(text)});
      }
    }
    return entries;
  }

  std::string list(SignalSet set) const {
    const SignalTable& signals = story_.subject().profile.signals();
    const auto names = [&](SignalSet some) {
      const std::string text = format_signal_set(some, signals);
      return text.substr(1, text.size() - 2);
    };
    if (set.empty()) return "none";
    const SignalSet rest = signals.all - signals.unblockable - set;
    if (rest.empty()) return "all";
    const std::string members = names(set);
    const std::string others = "all but " + names(rest);
    return others.size() < members.size() ? others : members;
  }

  const Story& story_;
  const KernelHistory& kernel_;
  std::vector<Moment> moments_;
};

}  // namespace

std::vector<StateTable> state_tables(const Story& story) {
  const Tabulator tabulator(story);
  return {tabulator.timers(), tabulator.pending(), tabulator.threads(), tabulator.processes()};
}

}  // namespace timersim
