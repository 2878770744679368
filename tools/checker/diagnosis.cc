#include "tools/checker/diagnosis.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/language/format.h"

namespace timersim {
namespace {

using Notes = std::vector<std::string>;
using Phase = TimerState::Phase;

constexpr size_t kMostNotes = 5;

// The first few of `total` notes.
Notes shortened(Notes notes, size_t total) {
  if (total <= kMostNotes) return notes;
  notes.resize(kMostNotes);
  notes.push_back(fmt::format("and {} more like these", total - kMostNotes));
  return notes;
}

void note_signals(const ProcessSnapshot& process, const ThreadState& thread, const Names& names,
                  const SignalTable& signals, SignalSet awaited, Notes& notes) {
  const std::string who = names.label(thread.id);
  const SignalSet pending = process.pending | thread.pending;
  (awaited.empty() ? pending : awaited).for_each([&](Signal signal) {
    const std::string name = signals.name_of(signal);
    if (thread.blocked.contains(signal)) {
      notes.push_back(pending.contains(signal)
                          ? fmt::format("{} is pending, but {} blocks it", name, who)
                          : fmt::format("{} blocks {}", who, name));
    } else if (process.ignored.contains(signal)) {
      notes.push_back(name + " is ignored");
    } else if (!process.caught.contains(signal) && !pending.contains(signal)) {
      notes.push_back(name + " has no handler");
    }
  });
  if (thread.handler_depth > 0) notes.push_back(who + " is in a handler that does not return");
}

// With nothing left to happen, a timer that is not disarmed has a reason not to fire.
bool note_timers(const ProcessSnapshot& process, const Names& names, const SignalTable& signals,
                 Notes& notes) {
  bool any = false;
  for (const TimerState& timer : process.timers) {
    if (timer.phase == Phase::disarmed) continue;
    any = true;
    std::string why = "expires only at the end of time";
    if (timer.signal == 0) {
      why = "sends no signal";
    } else if (timer.phase == Phase::resting) {
      why = fmt::format("has expired, and rests until its {} is taken",
                        signals.name_of(timer.signal));
    } else if (timer.on_cpu_clock) {
      why = "counts CPU time, and no thread is computing";
    }
    notes.push_back(names.label(timer.timer) + " " + why);
  }
  return any;
}

}  // namespace

Notes why_nothing_comes(const Snapshot& state, const Names& names, const SignalTable& signals,
                        std::optional<Tid> thread, SignalSet awaited) {
  Notes notes;
  bool has_timers = false;
  bool lives = false;
  for (const ProcessSnapshot& process : state.processes) {
    for (const ThreadState& its : process.threads) {
      if (thread && its.id != thread) continue;
      lives = true;
      note_signals(process, its, names, signals, awaited, notes);
    }
    if (process.state == ProcessState::stopped) {
      notes.push_back(names.label(process.id) + " is stopped, and nothing will continue it");
    }
    has_timers = note_timers(process, names, signals, notes) || has_timers;
  }
  if (!lives) return {thread ? names.label(*thread) + " has ended" : "every thread has ended"};
  if (!has_timers) notes.emplace_back("no timer is armed, and no thread has anything left to do");
  return shortened(notes, notes.size());
}

Notes why_nothing_is_ready(const Snapshot& state, const Names& names, Tid thread,
                           const Call& call) {
  const CallSpec& spec = *call.spec;
  const bool polls = !spec.parameters.empty() && spec.parameters[0].type == Type::descriptor_list;
  const auto process =
      std::ranges::find(state.processes, names.process_of(thread), &ProcessSnapshot::id);
  if ((!polls && spec.id != CallId::read) || process == state.processes.end()) return {};
  const auto files = polls ? call.watched() : std::span(call.arguments.begin(), 1);
  if (files.empty())
    return {fmt::format("{} watches nothing, so only a handler can end it", spec.name)};

  Notes notes;
  for (const Argument& argument : files) {
    const auto& file = std::get<Operand>(argument);
    if (const auto signalfd = file.name ? names.signalfd_label(*file.name) : std::nullopt) {
      notes.push_back(fmt::format("no signal in the set of {} is pending for {}", *signalfd,
                                  names.label(thread)));
      continue;
    }
    const int64_t number = file.name ? names.value_of(*file.name).value_or(-1) : file.number;
    for (const TimerState& timer : process->timers) {
      const bool is_its =
          timer.timer.kind == TimerRef::Kind::descriptor && timer.timer.id == number;
      if (is_its && timer.phase == Phase::disarmed) {
        notes.push_back(names.label(timer.timer) + " is not armed");
      }
    }
  }
  return shortened(notes, notes.size());
}

Notes what_keeps_running(const Snapshot& state, const Names& names) {
  std::vector<const TimerState*> periodic;
  std::vector<Tid> in_handlers;
  for (const ProcessSnapshot& process : state.processes) {
    for (const TimerState& timer : process.timers) {
      if (timer.phase != Phase::disarmed && !timer.setting.interval.is_zero())
        periodic.push_back(&timer);
    }
    for (const ThreadState& thread : process.threads) {
      if (thread.handler_depth > 0) in_handlers.push_back(thread.id);
    }
  }
  std::ranges::stable_sort(periodic, {}, [](auto* timer) { return timer->setting.interval; });
  // There may be millions, so only those that will be shown are worded.
  Notes notes;
  for (size_t i = 0; i < std::min(periodic.size(), kMostNotes); ++i) {
    const TimerState& timer = *periodic[i];
    notes.push_back(fmt::format("{} of {} fires every {}", names.label(timer.timer),
                                names.label(Pid{timer.timer.process}),
                                format_duration(timer.setting.interval)));
  }
  for (size_t i = 0; i < in_handlers.size() && notes.size() < kMostNotes; ++i) {
    notes.push_back(names.label(in_handlers[i]) + " is in a handler");
  }
  return shortened(std::move(notes), periodic.size() + in_handlers.size());
}

}  // namespace timersim
