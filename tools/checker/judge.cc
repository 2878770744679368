#include "tools/checker/judge.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/language/format.h"

namespace timersim {
namespace {

using Kind = Failure::Kind;

// The first field that does not match, as a failure that lacks only `expected` and `actual`.
// `subject` gives the start of its message.
std::optional<Failure> wrong_field(const OutcomeReader& reader, const FieldPatterns& patterns,
                                   const Outcome& outcome, const auto& subject) {
  for (const FieldPattern& pattern : patterns.fields) {
    if (reader.matches(pattern, outcome)) continue;
    const std::optional<Number> value = outcome.find(pattern.field);
    const std::string_view name = name_of(pattern.field);
    return Failure{Kind::mismatch, pattern.span,
                   value ? fmt::format("{} with {}={}", subject(), name,
                                       reader.value_text({pattern.field, *value}, outcome))
                         : fmt::format("{} with no '{}'", subject(), name)};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Failure> Judge::of_start(const Statement& statement, Instant time) const {
  if (!statement.time.is_written()) return {};
  if (OutcomeReader(scenario_, names_, {}).matches_time(statement.time, time)) return {};
  return Failure{
      .kind = Kind::mismatch,
      .where = statement.time.span,
      .message = "this call could not start until " + format_time(time),
      .expected = "@" + text(statement.time.span),
      .actual = "@" + format_time(time),
      .notes = {"an earlier line, or a call or handler of its thread, went on until then"}};
}

std::optional<Failure> Judge::of_return(const CallReturned& returned, Instant time) const {
  const Call& call = *returned.invocation.call;
  const Outcome& outcome = returned.outcome;
  const OutcomeReader reader(scenario_, names_, returned.invocation.process);
  const std::string_view name = call.spec->name;

  std::optional<Failure> failure;
  if (!reader.matches_result(call, outcome)) {
    failure = {Kind::mismatch, call.result.is_written() ? call.result.span : call.span,
               fmt::format("{} {} {}", name, outcome.error != 0 ? "failed with" : "returned",
                           reader.result_text(call, outcome))};
  } else if (!call.fields.fields.empty()) {
    failure =
        wrong_field(reader, call.fields, outcome, [&] { return fmt::format("{} returned", name); });
  }
  if (!failure && !reader.matches_time(call.return_time, time)) {
    failure = {Kind::mismatch, call.return_time.span,
               fmt::format("{} returned at {}", name, format_time(time))};
  }
  if (!failure) return failure;

  const Span first = call.result.is_written()    ? call.result.span
                     : !call.fields.span.empty() ? call.fields.span
                                                 : call.return_time.span;
  const bool timed = call.return_time.is_written() || allows_never(call);
  if (!call.result.is_written() && outcome.error != 0) {
    const std::string error = reader.result_text(call, outcome);
    const std::string line = fmt::format("{} = {}", text(call.span), error);
    const bool only_fails = call.spec->id == CallId::pause || call.spec->id == CallId::sigsuspend;
    if (only_fails && error == "EINTR") {
      failure->message = fmt::format(
          "{} returned after a handler ran, and that always gives EINTR: write '{}'", name, line);
      return failure;
    }
    failure->notes = {
        fmt::format("a call with no result must succeed; to expect this, write '{}'", line)};
  }
  failure->expected = text(first.through(call.whole()));
  if (failure->expected.empty()) failure->expected = "no error";
  failure->actual = reader.result_text(call, outcome) + reader.fields_text(outcome) +
                    (timed ? " @" + format_time(time) : "");
  return failure;
}

std::optional<Failure> Judge::of_event(const Statement& statement, const ThreadEvent& event) const {
  const auto& expect = std::get<Expect>(statement.action);
  const OutcomeReader reader(scenario_, names_, event.process);
  std::optional<Failure> failure;
  if (expect.kind != event.kind || !reader.matches(expect.signal, event.info.signal)) {
    failure = {Kind::mismatch, expect.span, fmt::format("the next event was '{}'", subject(event))};
  } else if (!reader.matches_time(statement.time, event.time)) {
    failure = {Kind::mismatch, statement.time.span,
               fmt::format("{} came at {}", subject(event), format_time(event.time))};
  } else if (!expect.fields.fields.empty()) {
    failure = wrong_field(reader, expect.fields, Outcome::of_signal(event.info),
                          [&] { return subject(event) + " came"; });
  }
  if (!failure) return failure;
  failure->expected = text(statement.span);
  failure->actual = expect_line(event);
  if (event.kind == Expect::Kind::killed && expect.kind == Expect::Kind::signal) {
    failure->notes = {"a signal that has no handler takes its default action"};
  }
  return failure;
}

std::optional<Failure> Judge::of_abandoned(const CallAbandoned& abandoned) const {
  const Invocation& invocation = abandoned.invocation;
  const Call& call = *invocation.call;
  if (!expects_a_return(call)) return std::nullopt;
  return Failure{.kind = Kind::died_in_call,
                 .where = call.whole(),
                 .message = fmt::format(
                     "{} {} before {} could return", names_.label(invocation.thread),
                     abandoned.by_jump ? "jumped out of a handler" : "ended", call.spec->name),
                 .expected = text(call.whole()),
                 .actual = text(call.span) + " = never"};
}

std::string Judge::expect_line(const ThreadEvent& event) const {
  const std::string thread = names_.current_name(event.thread).value_or("any");
  const OutcomeReader reader(scenario_, names_, event.process);
  const bool killed = event.kind == Expect::Kind::killed;
  return fmt::format("@{} {}expect {}{}", format_time(event.time),
                     thread == "main" ? "" : thread + ": ", subject(event),
                     killed ? "" : reader.fields_text(Outcome::of_signal(event.info)));
}

std::string Judge::subject(const ThreadEvent& event) const {
  if (event.kind == Expect::Kind::callback) return "callback";
  return (event.kind == Expect::Kind::killed ? "killed " : "") +
         scenario_.config.profile.signals().name_of(event.info.signal);
}

bool allows_never(const Call& call) {
  return std::ranges::count(call.result.alternatives, Alternative::Kind::never,
                            &Alternative::kind) > 0;
}

bool expects_a_return(const Call& call) {
  return call.whole().end != call.span.end && !allows_never(call);
}

}  // namespace timersim
