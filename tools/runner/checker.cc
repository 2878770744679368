#include "tools/runner/checker.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "tools/runner/diagnosis.h"
#include "tools/runner/event_log.h"
#include "tools/runner/judge.h"
#include "tools/script/format.h"

namespace timersim {
namespace {

using Kind = Failure::Kind;

constexpr size_t kMaxUnclaimed = 1'000'000;

// Unwinds the run.
struct Stopped {
  Failure failure;
};

class Checker {
 public:
  Checker(const Scenario& scenario, Machine& machine, RunListener& listener)
      : scenario_(scenario), machine_(machine), listener_(listener) {}

  std::optional<Failure> run() {
    listener_.on_begin(names_);
    std::optional<Failure> failure;
    try {
      run_block(scenario_.statements);
      finish();
    } catch (Stopped& stopped) {
      failure = std::move(stopped.failure);
    }
    listener_.on_end();
    return failure;
  }

 private:
  // ---- The script ----

  void run_block(const std::vector<Statement>& block) {
    for (const Statement& statement : block) {
      line_ = &statement;
      listener_.on_reached(statement);
      std::visit([&](const auto& action) { run_line(statement, action); }, statement.action);
      pass_time(machine_.now());
    }
  }

  void run_line(const Statement& statement, const Repeat& repeat) {
    for (int64_t round = 0; round < repeat.count && !repeat.body.empty(); ++round) {
      run_block(repeat.body);
    }
    listener_.on_repeat_done(statement);
  }

  void run_line(const Statement& statement, const Wait& wait) {
    const Instant end = (wait.until ? Instant() : machine_.script_time()) + wait.duration;
    if (end == Instant::never()) {
      report(
          {Kind::limit_reached, statement.span, "this wait runs past the end of simulated time"});
    }
    listener_.on_under_way(statement, machine_.now());
    pass_time(end);
  }

  void run_line(const Statement& statement, const Fault& fault) {
    listener_.on_under_way(statement, machine_.now());
    machine_.set_timer_device_fault(fault.on);
  }

  void run_line(const Statement& statement, const Call& call) {
    if (statement.time.is_written()) pass_time(earliest_still_open(statement.time));
    const std::optional<Tid> thread = thread_of(statement);
    if (!thread) return;
    machine_.request(*thread, call);
    starting_ = true;
    if (wait_for([&] { return !starting_; })) return;

    starting_ = false;
    Failure failure = stuck(Kind::cannot_start, statement, "this call can never start", thread, {});
    if (const auto busy = in_progress_.find(*thread); busy != in_progress_.end()) {
      failure.notes.insert(failure.notes.begin(),
                           fmt::format("{} is still in {}, from line {}", names_.label(*thread),
                                       judge_.text(call_of(*busy->second).span),
                                       scenario_.source->position_of(busy->second->span).line));
    }
    report(std::move(failure));
  }

  void run_line(const Statement& statement, const Expect& expect) {
    const std::optional<Tid> thread = thread_of(statement);
    if (statement.thread && !thread) return;
    const bool needs_thread = thread && expect.kind == Expect::Kind::signal;
    std::optional<EventLog::Entry> entry;
    wait_for([&] {
      entry = next_event_for(expect, thread);
      return entry || (needs_thread && !machine_.is_alive(*thread));
    });
    // A thread is gone before its death is observed.
    while (!entry && step(machine_.now())) entry = next_event_for(expect, thread);
    if (!entry) return report_no_event(statement, expect, thread);
    events_.remove(*entry);
    listener_.on_claimed(statement, entry->event, entry->serial);
    listener_.on_under_way(statement, machine_.now());
    report(judge_.of_event(statement, entry->event));
  }

  void finish() {
    ending_ = true;
    while (!awaited_.empty()) {
      const auto [thread, statement] = *awaited_.begin();
      line_ = statement;
      if (wait_for([&, its = thread] { return !awaited_.contains(its); })) continue;
      awaited_.erase(thread);
      const std::string message =
          fmt::format("{} can never return", call_of(*statement).spec->name);
      report(stuck(Kind::no_return, *statement, message, thread, {}));
    }
    pass_time(machine_.now());
    report_unclaimed(std::nullopt, scenario_.statements.back(), "when the run ended");
  }

  static const Call& call_of(const Statement& statement) {
    return std::get<Call>(statement.action);
  }

  // Nothing for `any`, and after reporting a name that stands for nothing.
  std::optional<Tid> thread_of(const Statement& statement) {
    if (!statement.thread) return std::nullopt;
    if (const auto id = names_.value_of(*statement.thread)) return Tid{*id};
    report_unbound(statement.span, *statement.thread);
    return std::nullopt;
  }

  Instant earliest_still_open(const Pattern& times) const {
    Instant earliest = Instant::never();
    for (const Alternative& range : times.alternatives) {
      if (range.high < machine_.now().since_zero().ns()) continue;
      earliest = std::min(earliest, Instant(Duration(static_cast<int64_t>(range.low))));
    }
    return earliest == Instant::never() ? machine_.now() : earliest;
  }

  // ---- Events ----

  bool is_tallied(const ThreadEvent& event) const {
    return event.kind == Expect::Kind::signal && scenario_.tallied.contains(event.info.signal);
  }

  std::optional<EventLog::Entry> next_event_for(const Expect& expect, std::optional<Tid> thread) {
    while (const auto entry = events_.oldest(thread)) {
      const OutcomeReader reader(scenario_, names_, entry->event.process);
      const bool asked_for = expect.kind == Expect::Kind::signal &&
                             reader.matches(expect.signal, entry->event.info.signal);
      if (asked_for || !is_tallied(entry->event)) return entry;
      events_.remove(*entry);
    }
    // A death is filed under the process's first thread, but any of them can expect it.
    if (!thread || expect.kind != Expect::Kind::killed) return std::nullopt;
    const auto death = events_.oldest(first_thread_of(names_.process_of(*thread)));
    return death && death->event.kind == Expect::Kind::killed ? death : std::nullopt;
  }

  // ---- Time ----

  // Takes one observation. False if there is none up to `limit`.
  bool step(Instant limit) {
    const Observation observation = machine_.next(limit);
    if (const auto* pause = std::get_if<Pause>(&observation)) {
      if (*pause == Pause::out_of_steps) {
        report_limit(fmt::format("{} steps", scenario_.config.max_steps), "--max-steps raises it");
      }
      return false;
    }
    if (const auto* created = std::get_if<Created>(&observation)) names_.record(*created);
    listener_.on_observed(observation, machine_.now());
    std::visit([&](const auto& what) { observe(what); }, observation);
    return true;
  }

  void pass_time(Instant end) {
    while (step(end)) {
    }
  }

  // False if it can never be so.
  template <typename Done>
  bool wait_for(Done done) {
    while (!done()) {
      if (!step(Instant::never())) return false;
    }
    return true;
  }

  void observe(const CallStarted& started) {
    if (!started.invocation.scripted) return;
    const Tid thread = started.invocation.thread;
    starting_ = false;
    in_progress_[thread] = line_;
    if (!allows_never(call_of(*line_))) awaited_[thread] = line_;
    report_unclaimed(thread, *line_, "when this call started");
    listener_.on_under_way(*line_, machine_.now());
    report(judge_.of_start(*line_, machine_.now()));
  }

  void observe(const CallReturned& returned) {
    forget(returned.invocation);
    report(judge_.of_return(returned, machine_.now()));
  }

  void observe(const CallAbandoned& abandoned) {
    forget(abandoned.invocation);
    report(judge_.of_abandoned(abandoned.invocation));
  }

  void observe(const CallRefused& refused) {
    const Invocation& invocation = refused.invocation;
    if (invocation.scripted) starting_ = false;
    if (refused.why == CallRefused::Why::name_is_unbound) {
      return report_unbound(invocation.call->span, refused.name);
    }
    report({Kind::cannot_start, line_->span,
            names_.label(invocation.thread) + " has ended, so it can make no call"});
  }

  void observe(const ThreadEvent& event) {
    events_.add(event);
    if (events_.size() > kMaxUnclaimed) {
      report_limit(fmt::format("{} unclaimed events", kMaxUnclaimed),
                   "tally a signal to count it instead");
    }
  }

  static void observe(const auto& /*nothing to check*/) {}

  void forget(const Invocation& invocation) {
    if (!invocation.scripted) return;
    in_progress_.erase(invocation.thread);
    awaited_.erase(invocation.thread);
  }

  // ---- Failures ----

  void report(Failure failure) {
    failure.time = machine_.now();
    const bool goes_on = listener_.on_failure(failure);
    if (!goes_on || failure.kind == Kind::limit_reached) throw Stopped{std::move(failure)};
  }
  void report(std::optional<Failure> failure) {
    if (failure) report(std::move(*failure));
  }

  void report_unbound(Span where, NameId name) {
    report({Kind::cannot_start, where,
            fmt::format("'{}' stands for nothing yet: no call that gives this name has succeeded",
                        scenario_.name_of(name))});
  }

  void report_unclaimed(std::optional<Tid> thread, const Statement& line, std::string_view when) {
    while (const auto entry = events_.oldest(thread)) {
      events_.remove(*entry);
      if (is_tallied(entry->event)) continue;
      report({.kind = Kind::unclaimed,
              .where = line.span,
              .message = fmt::format("an event of {} was still unclaimed {}",
                                     names_.label(entry->event.thread), when),
              .expected = "no event",
              .actual = judge_.expect_line(entry->event),
              .notes = {"claim it with that line, or count its signal with 'tally'"}});
    }
  }

  void report_no_event(const Statement& statement, const Expect& expect,
                       std::optional<Tid> thread) {
    SignalSet awaited;
    for (const Alternative& one : expect.signal.alternatives) {
      if (expect.kind == Expect::Kind::signal) awaited.add(static_cast<Signal>(one.low));
    }
    Failure failure =
        stuck(Kind::no_event, statement,
              fmt::format("waited for {}, which can never come", judge_.text(expect.span)), thread,
              awaited);
    note_unclaimed(failure);
    report(std::move(failure));
  }

  // The event that a line waits for has often gone to another thread.
  void note_unclaimed(Failure& failure) const {
    if (const auto other = events_.oldest(std::nullopt)) {
      failure.notes.push_back("an event is unclaimed: " + judge_.expect_line(other->event));
    }
  }

  Failure stuck(Kind kind, const Statement& statement, std::string message,
                std::optional<Tid> thread, SignalSet awaited) const {
    Failure failure{kind, statement.span, std::move(message)};
    failure.statement = &statement;
    if (const std::optional<Snapshot> state = machine_.snapshot()) {
      failure.notes =
          why_nothing_comes(*state, names_, scenario_.config.profile.signals(), thread, awaited);
    }
    return failure;
  }

  void report_limit(const std::string& limit, std::string_view remedy) {
    Failure failure{Kind::limit_reached, line_->span,
                    fmt::format("still waiting at {}, after the limit of {} ({})",
                                format_time(machine_.now()), limit, remedy)};
    const bool waits_for_an_end = ending_ || std::holds_alternative<Expect>(line_->action);
    failure.statement = waits_for_an_end ? line_ : nullptr;
    if (const auto state = machine_.snapshot()) failure.notes = what_keeps_running(*state, names_);
    note_unclaimed(failure);
    report(std::move(failure));
  }

  const Scenario& scenario_;
  Machine& machine_;
  RunListener& listener_;
  Names names_{scenario_, machine_.first_thread()};
  Judge judge_{scenario_, names_};
  EventLog events_;
  const Statement* line_ = nullptr;
  bool ending_ = false;                          // The last line is done.
  bool starting_ = false;                        // The call of `line_` has been asked for.
  std::map<Tid, const Statement*> in_progress_;  // Scripted calls that have not returned.
  std::map<Tid, const Statement*> awaited_;      // Those of them that the run waits for.
};

}  // namespace

std::optional<Failure> check(const Scenario& scenario, Machine& machine, RunListener& listener) {
  return Checker(scenario, machine, listener).run();
}

}  // namespace timersim
