#include "tools/views/trace_view.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/language/format.h"
#include "tools/language/vocabulary.h"
#include "tools/views/assumption_text.h"

namespace timersim {

TraceView::TraceView(const Scenario& scenario, const MakeWriter& make_writer, bool is_simulated)
    : scenario_(scenario),
      labels_(scenario.config.profile),
      is_simulated_(is_simulated),
      writer_(make_writer({scenario.source->name(), scenario.config.profile, labels_,
                           scenario.source, is_simulated})) {}

TraceView::TraceView(const Scenario& scenario, const TraceOptions& options, std::ostream& out,
                     bool is_simulated)
    : TraceView(
          scenario,
          [&](const TraceSubject& subject) { return make_trace_writer(subject, options, out); },
          is_simulated) {}

void TraceView::on_trace(const TraceEvent& event) {
  if (is_over_) return;
  now_ = std::max(now_, event.time);
  writer_->on_trace(event);
}

void TraceView::on_reached(const Statement& statement) {
  now_ = std::max(now_, wait_ends_);
  // A call may have long to wait for its time or its thread, and is not shown until it starts.
  if (std::holds_alternative<Expect>(statement.action))
    writer_->on_line(line_of(statement.span), now_);
}

void TraceView::on_under_way(const Statement& statement, Instant time) {
  now_ = time;
  const size_t line = line_of(statement.span);
  writer_->on_line(line, time);
  if (const auto* wait = std::get_if<Wait>(&statement.action)) {
    wait_ends_ = (wait->until ? Instant() : time) + wait->duration;
    const std::string text = (wait->until ? "until " : "for ") + format_duration(wait->duration);
    writer_->on_remark({Remark::Kind::wait, time, "waits " + text, {}, line});
  } else if (const auto* expect = std::get_if<Expect>(&statement.action)) {
    const std::string text(scenario_.source->text(expect->span));
    writer_->on_remark({Remark::Kind::claim, time, "expects " + text, {}, line});
  }
}

void TraceView::on_observed(const Observation& observation, Instant time) {
  now_ = time;
  ending_.follow(observation);
  if (const auto* started = std::get_if<CallStarted>(&observation)) {
    writer_->on_call(traced(started->invocation));
  } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    const Outcome& outcome = returned->outcome;
    const OutcomeReader reader(scenario_, labels_.names(), returned->invocation.process);
    CallResult result{reader.result_text(*returned->invocation.call, outcome)};
    for (const FieldValue& field : outcome.fields) {
      result.fields.emplace_back(name_of(field.field), reader.value_text(field, outcome));
    }
    writer_->on_return(traced(returned->invocation), result);
  } else if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
    observe(*event);
  }
  if (Happening::is_one(observation)) tell_assumptions(happenings_++);
}

void TraceView::tell_assumptions(size_t happening) {
  const Profile& profile = scenario_.config.profile;
  const auto tell_in_full = [&](const Assumption& one) {
    tell_assumption(
        fmt::format("This rests on an assumed rule, {}: {}", one.rule->name, one.rule->question),
        {fmt::format("The assumed answer is '{}'; {}.", one.rule->answer(profile),
                     consequence_of(one))});
  };
  for (const Assumption& one : assumptions_.outcomes) {
    if (one.order == happening) tell_in_full(one);
  }
  // Nearly every run has these, so they share one note.
  const std::vector<Assumption>& timings = assumptions_.timings;
  if (timings.empty() || timings.front().order != happening) return;
  if (timings.size() == 1) return tell_in_full(timings.front());
  tell_assumption(
      fmt::format("From here on, assumed rules shift some times by up to two ticks: {}.",
                  answers_of(timings, profile)));
}

void TraceView::tell_assumption(std::string text, std::vector<std::string> notes) {
  writer_->on_remark({Remark::Kind::assumption, now_, std::move(text), std::move(notes)});
}

void TraceView::observe(const ThreadEvent& event) {
  if (event.kind == Expect::Kind::callback) {
    writer_->on_remark({.kind = Remark::Kind::callback,
                        .time = event.time,
                        .text = labels_.of(event.thread) + " starts a callback",
                        .process = event.process,
                        .thread = event.thread});
  } else if (!is_simulated_) {
    const bool dies = event.kind == Expect::Kind::killed;
    const bool from_timer = event.info.code == SignalCode::timer;
    const int process = number_of(event.process);
    writer_->on_trace({.fact = dies ? Fact::killed : Fact::delivered,
                       .clause = dies ? Clause("signal.default") : Clause("signal.handler"),
                       .process = process,
                       .thread = dies ? 0 : number_of(event.thread),
                       .timer = from_timer
                                    ? TimerRef{TimerRef::Kind::posix, process, event.info.timer}
                                    : TimerRef{},
                       .signal = event.info.signal,
                       .count = from_timer ? event.info.overrun : 0,
                       .time = event.time});
  }
}

bool TraceView::on_failure(const Failure& failure) {
  using enum Failure::Kind;
  const bool is_a_check =
      failure.kind == mismatch || failure.kind == unclaimed || failure.kind == died_in_call;
  Remark remark{is_a_check ? Remark::Kind::mismatch : Remark::Kind::stuck, failure.time,
                failure.message, failure.notes, line_of(failure.where)};
  if (is_a_check && !failure.expected.empty()) {
    remark.notes.insert(remark.notes.begin(),
                        {"expected: " + failure.expected, "actual: " + failure.actual});
  }
  writer_->on_remark(remark);
  if (failure.kind == no_return) ending_.leave_out(std::get<Call>(failure.statement->action));
  now_ = failure.time;
  if (failure.kind == limit_reached) wait_ends_ = now_;
  return true;
}

void TraceView::on_script_done(Machine& machine) {
  now_ = std::max(now_, wait_ends_);
  is_over_ = true;
  for (const Remark& remark : ending_.describe(scenario_, machine, now_))
    writer_->on_remark(remark);
}

void TraceView::on_end() {
  now_ = std::max(now_, wait_ends_);
  if (!assumptions_.is_complete) {
    tell_assumption("The run is too long to check for every assumed rule that it may rest on.");
  }
  writer_->finish(now_);
}

TracedCall TraceView::traced(const Invocation& invocation) const {
  const Call& call = *invocation.call;
  return {now_,
          invocation.process,
          invocation.thread,
          std::string(call.spec->name),
          std::string(scenario_.source->text(call.span)),
          line_of(call.span)};
}

std::unique_ptr<TraceView> make_text_trace(const Scenario& scenario, std::ostream& out,
                                           Style style) {
  return std::make_unique<TraceView>(scenario, TraceOptions{.style = style}, out);
}

std::unique_ptr<TraceView> make_json_trace(const Scenario& scenario, std::ostream& out) {
  return std::make_unique<TraceView>(scenario, TraceOptions{"json"}, out);
}

}  // namespace timersim
