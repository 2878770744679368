#include "tools/views/snapshot_view.h"

#include <string>
#include <vector>

#include "tools/language/format.h"
#include "tools/views/table.h"

namespace timersim {
namespace {

using Phase = TimerState::Phase;

const SignalTable& signals_of(const PausedRun& run) {
  return run.scenario.config.profile.signals();
}

void write_rows(std::ostream& out, const std::vector<TableRow>& rows, std::string_view if_none) {
  if (rows.size() > 1) return write_table(out, rows);
  out << if_none << '\n';
}

std::string next_expiry(const TimerState& timer, Instant now) {
  const Duration left = timer.setting.value;
  if (timer.phase == Phase::disarmed) return "disarmed";
  if (timer.phase == Phase::resting) return "expired, and not yet taken";
  if (left <= Duration()) return "overdue";
  return "in " + format_duration(left) +
         (timer.on_cpu_clock ? " of CPU time" : ", at " + format_time(now + left));
}

std::string action_on(Signal signal, const ProcessSnapshot& process, const SignalTable& signals) {
  if (process.caught.contains(signal)) return "caught";
  if (process.ignored.contains(signal)) return "ignored";
  return signals.stopping.contains(signal) ? "stops it" : "kills it";
}

// The threads whose `set` has the signal.
std::string threads_with(SignalSet ThreadState::*set, Signal signal, const ProcessSnapshot& process,
                         const Names& names, std::string list = "") {
  for (const ThreadState& thread : process.threads) {
    if ((thread.*set).contains(signal)) list += (list.empty() ? "" : ", ") + names.label(thread.id);
  }
  return list.empty() ? "-" : list;
}

// The signals worth a row: those whose state differs from a new process's, or that a timer sends.
SignalSet signals_of_note(const ProcessSnapshot& process, const SignalTable& signals) {
  SignalSet set = process.caught | process.pending | (process.ignored - signals.ignored_by_default);
  for (const ThreadState& thread : process.threads) set = set | thread.blocked | thread.pending;
  for (const TimerState& timer : process.timers) {
    if (timer.phase != Phase::disarmed && timer.signal != 0) set.add(timer.signal);
  }
  return set;
}

std::string activity_of(const ThreadState& thread, const PausedRun& run) {
  const auto call = run.calls_under_way.find(thread.id);
  const bool in_handler = thread.handler_depth > 0;
  if (call == run.calls_under_way.end()) return in_handler ? "in a handler" : "idle";
  return (in_handler ? "in a handler, during " : "in ") +
         std::string(run.scenario.source->text(call->second->span));
}

}  // namespace

void write_timers(std::ostream& out, const PausedRun& run) {
  const Names& names = run.names;
  std::vector<TableRow> rows = {{"timer", "process", "expires", "interval", "signal"}};
  for (const ProcessSnapshot& process : run.snapshot.processes) {
    for (const TimerState& timer : process.timers) {
      if (timer.timer.kind == TimerRef::Kind::interval && timer.phase == Phase::disarmed) continue;
      const Duration interval = timer.setting.interval;
      rows.push_back({names.label(timer.timer), names.label(process.id),
                      next_expiry(timer, run.now),
                      interval.is_zero() ? "-" : format_duration(interval),
                      timer.signal == 0 ? "-" : signals_of(run).name_of(timer.signal)});
    }
  }
  write_rows(out, rows, "no timers");
}

void write_signals(std::ostream& out, const PausedRun& run) {
  const Names& names = run.names;
  const SignalTable& signals = signals_of(run);
  std::vector<TableRow> rows = {{"signal", "process", "action", "blocked by", "pending for"}};
  for (const ProcessSnapshot& process : run.snapshot.processes) {
    if (process.state == ProcessState::zombie) continue;
    signals_of_note(process, signals).for_each([&](Signal signal) {
      rows.push_back({signals.name_of(signal), names.label(process.id),
                      action_on(signal, process, signals),
                      threads_with(&ThreadState::blocked, signal, process, names),
                      threads_with(&ThreadState::pending, signal, process, names,
                                   process.pending.contains(signal) ? "the process" : "")});
    });
  }
  write_rows(out, rows, "no signal is caught, blocked or pending");
}

void write_threads(std::ostream& out, const PausedRun& run) {
  const Names& names = run.names;
  std::vector<TableRow> rows = {{"thread", "process", "state"}};
  for (const ProcessSnapshot& process : run.snapshot.processes) {
    if (process.state == ProcessState::zombie) {
      rows.push_back({"-", names.label(process.id), "ended, and not yet waited for"});
      continue;
    }
    for (const ThreadState& thread : process.threads) {
      const bool stopped = process.state == ProcessState::stopped;
      rows.push_back({names.label(thread.id), names.label(process.id),
                      (stopped ? "stopped, " : "") + activity_of(thread, run)});
    }
  }
  write_rows(out, rows, "every thread has ended");
}

}  // namespace timersim
