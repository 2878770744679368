#include "tools/checker/checker.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "tools/checker/diagnosis.h"
#include "tools/checker/event_log.h"
#include "tools/checker/judge.h"
#include "tools/checker/size_limits.h"
#include "tools/checker/step_budget.h"
#include "tools/language/format.h"

namespace timersim {
namespace {

using Kind = Failure::Kind;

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
      listener_.on_script_done(machine_);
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
      begin_waiting();
      listener_.on_reached(statement);
      std::visit([&](const auto& action) { run_line(statement, action); }, statement.action);
      pass_time(machine_.now());
    }
  }

  void run_line(const Statement& statement, const Repeat& repeat) {
    repeats_.push_back({&statement, 0});
    for (; repeats_.back().round < repeat.count && !repeat.body.empty(); ++repeats_.back().round) {
      line_ = &statement;
      count_repetition();
      run_block(repeat.body);
    }
    repeats_.pop_back();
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

  void run_line(const Statement& statement, const Suspend& suspend) {
    if (machine_.now() + suspend.duration == Instant::never()) {
      report({Kind::limit_reached, statement.span,
              "this suspend runs past the end of simulated time"});
    }
    listener_.on_under_way(statement, machine_.now());
    machine_.suspend(suspend.duration);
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
    if (const Statement* const busy = threads_[*thread].scripted) {
      failure.notes.insert(failure.notes.begin(),
                           fmt::format("{} is still in {}, from line {}", names_.label(*thread),
                                       judge_.text(call_of(*busy).span),
                                       scenario_.source->position_of(busy->span).line));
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
    std::vector<Tid> busy;
    for (const auto& [thread, calls] : threads_) {
      if (calls.scripted != nullptr && !allows_never(call_of(*calls.scripted)))
        busy.push_back(thread);
    }
    std::ranges::sort(busy);
    for (const Tid thread : busy) {
      const Statement* const statement = threads_[thread].scripted;
      if (statement == nullptr) continue;
      line_ = statement;
      begin_waiting();
      if (wait_for([&] { return threads_[thread].scripted == nullptr; })) continue;
      const std::string message =
          fmt::format("{} can never return", call_of(*statement).spec->name);
      report(stuck(Kind::no_return, *statement, message, thread, {}));
    }
    pass_time(machine_.now());
    report_unclaimed(std::nullopt, scenario_.statements.back(), "when the run ended");
    if (const ChoiceSetting* const choice = machine_.unused_choice()) {
      report({.kind = Kind::mismatch,
              .where = choice->span,
              .message = "this choice never came up",
              .notes = {
                  "choices are taken in order, and fit only the run that they were saved from"}});
    }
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
        report_limit(
            {fmt::format("{} steps", scenario_.config.max_steps), "--max-steps raises it"});
      }
      return false;
    }
    listener_.on_observed(observation, machine_.now());
    std::visit([&](const auto& what) { observe(what); }, observation);
    return true;
  }

  void pass_time(Instant end) {
    while (step(end)) {
    }
  }

  void count_repetition() {
    if (const auto excess = budget_.spend()) report_limit(*excess);
  }

  void begin_waiting() { waiting_since_ = {machine_.now(), budget_.spent()}; }

  // Tells a line that is stuck from one that a long run merely happened to be on.
  bool has_waited_for_most_of_the_run() const {
    const auto [time, spent] = waiting_since_;
    return machine_.now() - time > time.since_zero() || budget_.spent() - spent > spent + 1;
  }

  // False if `done` can never become true.
  template <typename Done>
  bool wait_for(Done done) {
    while (!done()) {
      if (!step(Instant::never())) return false;
    }
    return true;
  }

  void observe(const CallStarted& started) {
    const Tid thread = started.invocation.thread;
    last_started_ = started.invocation.call;
    if (!started.invocation.scripted) {
      last_in_handler_ = last_started_;
      count_repetition();
      if (last_started_->spec->id == CallId::siglongjmp) {
        calls_in_handlers_ -= std::exchange(threads_[thread].in_handlers, 0);
        return;
      }
      ++threads_[thread].in_handlers;
      if (++calls_in_handlers_ <= kMaxCallsInHandlers) return;
      return report_growth({fmt::format("{} unfinished calls in handlers", kMaxCallsInHandlers),
                            "a real stack would have overflowed"});
    }
    starting_ = false;
    threads_[thread].scripted = line_;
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
    report(judge_.of_abandoned(abandoned));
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
    count_repetition();
    if (events_.size() > kMaxUnclaimed) {
      report_limit({fmt::format("{} unclaimed events", kMaxUnclaimed),
                    "tally a signal to count it instead"});
    }
  }

  void observe(const Created& created) {
    if (const auto excess = size_limits_.note(created)) report_growth(*excess);
  }

  void observe(const ThreadEnded& ended) {
    const auto calls = threads_.find(ended.thread);
    if (calls == threads_.end()) return;
    calls_in_handlers_ -= std::exchange(calls->second.in_handlers, 0);
    if (calls->second.scripted == nullptr) threads_.erase(calls);
  }

  static void observe(Pause /*nothing to check*/) {}

  void forget(const Invocation& invocation) {
    ThreadCalls& calls = threads_[invocation.thread];
    if (invocation.scripted) calls.scripted = nullptr;
    // A scripted call is outside all handlers, and an exec leaves them all.
    const bool leaves_all = invocation.scripted || invocation.call->spec->id == CallId::exec;
    const int64_t finished =
        leaves_all ? calls.in_handlers : std::min<int64_t>(calls.in_handlers, 1);
    calls.in_handlers -= finished;
    calls_in_handlers_ -= finished;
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
                std::optional<Tid> thread, SignalSet awaited) {
    Failure failure{kind, statement.span, std::move(message)};
    failure.statement = &statement;
    // A run that goes on past failures may have one on every line, and a snapshot can be large.
    constexpr int64_t kMostDiagnoses = 100;
    if (++times_stuck_ > kMostDiagnoses) return failure;
    if (const std::optional<Snapshot> state = machine_.snapshot()) {
      failure.notes =
          why_nothing_comes(*state, names_, scenario_.config.profile.signals(), thread, awaited);
      if (const Statement* const waiting = thread ? threads_[*thread].scripted : nullptr) {
        const auto reasons = why_nothing_is_ready(*state, names_, *thread, call_of(*waiting));
        failure.notes.insert(failure.notes.begin(), reasons.begin(), reasons.end());
      }
    }
    return failure;
  }

  // The run has grown too large, by the last call.
  void report_growth(const Excess& excess) {
    Failure failure{Kind::limit_reached, last_started_->span,
                    fmt::format("at {}, this call passed the limit of {} ({})",
                                format_time(machine_.now()), excess.limit, excess.remedy)};
    explain_endless(std::move(failure));
  }

  // The run has gone on too long.
  void report_limit(const Excess& excess) {
    Failure failure{Kind::limit_reached, line_->span,
                    fmt::format("still {} at {}, after the limit of {} ({})",
                                has_waited_for_most_of_the_run() ? "waiting" : "running",
                                format_time(machine_.now()), excess.limit, excess.remedy)};
    const bool waits_for_an_end = ending_ || std::holds_alternative<Expect>(line_->action);
    failure.statement = waits_for_an_end && has_waited_for_most_of_the_run() ? line_ : nullptr;
    explain_endless(std::move(failure));
  }

  void explain_endless(Failure failure) {
    if (const auto state = machine_.snapshot()) failure.notes = what_keeps_running(*state, names_);
    for (const auto& [statement, round] : repeats_) {
      const int64_t count = std::get<Repeat>(statement->action).count;
      if (count == 1) continue;
      failure.notes.push_back(fmt::format("the repeat on line {} was in round {} of {}",
                                          scenario_.source->position_of(statement->span).line,
                                          round + 1, count));
    }
    if (last_in_handler_ != nullptr) {
      failure.notes.push_back(
          fmt::format("a handler last called {}, on line {}", judge_.text(last_in_handler_->span),
                      scenario_.source->position_of(last_in_handler_->span).line));
    }
    note_unclaimed(failure);
    report(std::move(failure));
  }

  // What a thread has started and not finished.
  struct ThreadCalls {
    const Statement* scripted = nullptr;
    int64_t in_handlers = 0;
  };
  struct OpenRepeat {
    const Statement* statement;
    int64_t round;
  };

  const Scenario& scenario_;
  Machine& machine_;
  RunListener& listener_;
  const Names& names_ = machine_.names();
  Judge judge_{scenario_, names_};
  SizeLimits size_limits_{scenario_.limits, machine_};
  StepBudget budget_{scenario_.limits};
  std::pair<Instant, int64_t> waiting_since_;  // The time, and the budget spent.
  EventLog events_;
  const Statement* line_ = nullptr;
  bool ending_ = false;              // The last line is done.
  bool starting_ = false;            // The call of `line_` has been asked for.
  std::vector<OpenRepeat> repeats_;  // Outermost first.
  const Call* last_started_ = nullptr;
  const Call* last_in_handler_ = nullptr;
  std::unordered_map<Tid, ThreadCalls> threads_;
  int64_t times_stuck_ = 0;
  int64_t calls_in_handlers_ = 0;  // Of all threads.
};

}  // namespace

std::optional<Failure> check(const Scenario& scenario, Machine& machine, RunListener& listener) {
  return Checker(scenario, machine, listener).run();
}

}  // namespace timersim
