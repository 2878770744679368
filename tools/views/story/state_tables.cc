#include "tools/views/story/state_tables.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/language/format.h"
#include "tools/views/table.h"

namespace timersim {
namespace {

std::string timer_text(const TimerHistory::State& state) {
  using enum TimerHistory::Phase;
  if (state.phase == disarmed) return "disarmed";
  if (state.phase == resting) return "expired, waiting to reload";
  if (state.phase != armed) return "";
  if (state.clock != TimeBase::cpu) return "due at " + format_time(state.due);
  if (state.left <= 0_ns) return "overdue";
  return "due " + format_duration(state.left) + " of CPU time after " + format_time(state.due);
}

std::string interval_text(const TimerHistory::State& state) {
  const bool repeats = state.phase != TimerHistory::Phase::disarmed && !state.interval.is_zero();
  return repeats ? format_duration(state.interval) : "none";
}

std::string activity_text(const ThreadHistory::State& state) {
  using enum ThreadHistory::Activity;
  const auto in = [](std::string_view call) {
    return call.empty() ? "" : " in " + std::string(call);
  };
  switch (state.activity) {
    case unborn:
    case ended: return "";
    case idle: return "idle";
    case running: return "running" + in(state.call.name);
    case computing: return "computing";
    case computing_in_kernel: return "computing in the kernel";
    case in_line: return "waiting for a CPU";
    case asleep: return "asleep" + in(state.call.text);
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
    StateTable table{{"Timer", "State", "Interval", "Signal"}};
    for (const TimerHistory& timer : kernel_.timers()) {
      // The kernel does not move a silent timer's deadline on until it is read.
      const auto state_text = [&](const TimerHistory::State& state) {
        const bool is_first = timer.is_silent() && !state.interval.is_zero() &&
                              state.phase == TimerHistory::Phase::armed;
        return (is_first ? "first " : "") + timer_text(state);
      };
      const StateTable::Cell signal = {
          {0, timer.signal != 0 ? story_.name_of(timer.signal) : "none"}};
      table.rows.push_back(
          {story_.label_of(timer),
           {cell(timer.state, state_text), cell(timer.state, interval_text), signal}});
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
      const std::string name = story_.label_of(thread);
      const std::string owner = story_.label_of(*thread.process);
      table.rows.push_back(
          {owner == "main" || owner == name ? name : fmt::format("{} of {}", name, owner),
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

StateTables::StateTables(const Story& story) {
  const Tabulator tabulator(story);
  timers = tabulator.timers();
  pending = tabulator.pending();
  threads = tabulator.threads();
  processes = tabulator.processes();
}

void write_final_state(std::ostream& out, const StateTable& table) {
  std::vector<TableRow> lines = {{table.headings.begin(), table.headings.end()}};
  for (const StateTable::Row& row : table.rows) {
    TableRow line = {row.name};
    for (const StateTable::Cell& cell : row.cells)
      line.push_back(cell.empty() ? "" : cell.back().text);
    if (!line[1].empty()) lines.push_back(std::move(line));
  }
  if (lines.size() == 1) lines.push_back({"none"});
  write_table(out, lines);
}

}  // namespace timersim
