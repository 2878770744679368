#include "tools/checker/update/update.h"

#include <algorithm>
#include <utility>

#include "tools/checker/update/edits.h"
#include "tools/checker/update/missing_expects.h"
#include "tools/checker/update/recording.h"
#include "tools/language/parser.h"

namespace timersim {
namespace {

bool is_bare(const Call& call) {
  const bool only_names = call.binds && call.result.alternatives.size() == 1;
  return (!call.result.is_written() || only_names) && call.fields.span.empty() &&
         !call.return_time.is_written();
}

bool is_bare(const std::vector<Statement>& block) {
  return std::ranges::all_of(block, [](const Statement& statement) {
    if (const auto* repeat = std::get_if<Repeat>(&statement.action)) return is_bare(repeat->body);
    if (const auto* call = std::get_if<Call>(&statement.action)) return is_bare(*call);
    return !std::holds_alternative<Expect>(statement.action);
  });
}

bool is_bare(const Scenario& scenario) {
  return is_bare(scenario.statements) && std::ranges::all_of(scenario.handlers, [](auto& body) {
           return std::ranges::all_of(body, [](const Call& call) { return is_bare(call); });
         });
}

void mend(const Pattern& pattern, const Samples& samples, Edits& edits) {
  if (pattern.is_written() && !samples.all_matched())
    edits.replace(pattern.span, samples.pattern());
}

// `before` is where the text that precedes the braces ends.
void mend_fields(const FieldPatterns& patterns, const Findings& findings, uint32_t before,
                 Edits& edits) {
  const auto must_go = [&](const FieldPattern& pattern) {
    const Samples& samples = findings.fields.at(pattern.field);
    return samples.ever_absent() && !samples.all_matched();
  };
  const bool has_no_fields = findings.kinds.contains(Expect::Kind::killed);
  if (!has_no_fields && std::ranges::none_of(patterns.fields, must_go)) {
    for (const FieldPattern& one : patterns.fields)
      mend(one.pattern, findings.fields.at(one.field), edits);
    return;
  }
  std::string kept;
  for (const FieldPattern& pattern : patterns.fields) {
    if (must_go(pattern)) continue;
    const Samples& samples = findings.fields.at(pattern.field);
    kept.append(kept.empty() ? " {" : ", ").append(name_of(pattern.field)).append("=");
    kept.append(samples.all_matched() ? edits.source().text(pattern.pattern.span)
                                      : samples.pattern());
  }
  edits.replace({before, patterns.span.end}, kept.empty() ? kept : kept + "}");
}

void mend_call(const Call& call, const Findings& findings, bool file_is_bare, Edits& edits) {
  const bool fills_in =
      is_bare(call) && (file_is_bare || findings.ever_failed || call.spec->kind == CallKind::asks);
  // A thread's number means nothing on another machine.
  const bool worth_writing =
      call.spec->result != Type::thread || call.binds || findings.ever_failed;
  if (!worth_writing) {
    if (!findings.result.all_matched()) edits.replace({call.span.end, call.result.span.end}, "");
  } else if (call.result.is_written()) {
    mend(call.result, findings.result, edits);
  } else if (findings.ever_failed || (fills_in && !call.binds)) {
    edits.replace(call.result.span, " = " + findings.result.pattern());
  }
  mend_fields(call.fields, findings, call.result.span.end, edits);
  mend(call.return_time, findings.time, edits);
  if (!fills_in) return;
  const bool timed = call.spec->kind == CallKind::waits && findings.times == 1 && file_is_bare &&
                     !findings.in_handler;
  edits.replace(call.fields.span,
                constant_fields(findings.fields) + (timed ? " @" + findings.time.pattern() : ""));
}

void mend_expect(const Statement& statement, const Findings& findings, Edits& edits) {
  const auto& expect = std::get<Expect>(statement.action);
  mend(statement.time, findings.time, edits);
  if (!findings.result.all_matched()) {
    const Expect::Kind kind = *findings.kinds.begin();
    const std::string signals = findings.result.pattern();
    edits.replace(expect.span, kind == Expect::Kind::callback ? "callback"
                               : kind == Expect::Kind::killed ? "killed " + signals
                                                              : signals);
  }
  mend_fields(expect.fields, findings, expect.span.end, edits);
}

// A call that returned in other rounds of a `repeat` keeps those results too.
void expect_never(const Call& call, const Recording& recording, Edits& edits) {
  const auto findings = recording.returns.find(&call);
  const bool has_returned = findings != recording.returns.end();
  edits.replace({call.span.end, call.whole().end},
                " = " + (has_returned ? findings->second.result.pattern() + " | " : "") + "never");
}

void end_endless_waits(const Recording& recording, Edits& edits) {
  for (const Statement* statement : recording.stuck) {
    if (const auto* call = std::get_if<Call>(&statement->action)) {
      expect_never(*call, recording, edits);
    } else {
      edits.remove_statement(statement->span);
    }
  }
}

void mend_all(const Scenario& scenario, const Recording& recording, bool file_is_bare,
              Edits& edits) {
  for (const auto& [statement, times] : recording.start_times) mend(statement->time, times, edits);
  for (const auto& [statement, findings] : recording.claims)
    mend_expect(*statement, findings, edits);
  for (const auto& [call, findings] : recording.returns) {
    if (!recording.abandoned.contains(call)) mend_call(*call, findings, file_is_bare, edits);
  }
  for (const Call* call : recording.abandoned) expect_never(*call, recording, edits);
  add_missing_expects(scenario, recording, edits);
}

}  // namespace

std::string update_expectations(const Source& source, const Profile& profile,
                                const RunScenario& run) {
  // One round of mending nearly always does. Rounds that remove endless waits do not count.
  constexpr int kMostRounds = 4;
  // An endless wait may take a run to itself. These bound the time that all of them take.
  constexpr int kMostRunsToTheLimit = 8;
  constexpr int64_t kMostBytesRunAgain = 50'000'000;
  constexpr int kMostRuns = 1'000;
  int runs = 0;
  int runs_to_the_limit = 0;
  std::string text = source.text();
  std::optional<bool> file_is_bare;
  for (int round = 0; round < kMostRounds;) {
    const Source current = source.with_text(text);
    auto scenario = parse(current, profile);
    if (!scenario) return source.text();  // Such as when its only statement has been removed.
    if (!file_is_bare) file_is_bare = is_bare(*scenario);

    Recording recording(*scenario);
    const std::optional<Failure> failure = run(*scenario, recording);
    const bool ran_to_the_end = !failure;
    if (failure && failure->kind == Failure::Kind::limit_reached &&
        (recording.stuck.empty() || ++runs_to_the_limit > kMostRunsToTheLimit)) {
      return source.text();
    }
    Edits edits(current);
    if (!recording.stuck.empty()) {
      if (++runs > kMostRuns ||
          (runs > kMostRounds && runs * std::ssize(text) > kMostBytesRunAgain))
        return source.text();
      end_endless_waits(recording, edits);
    } else if (ran_to_the_end) {
      mend_all(*scenario, recording, *file_is_bare && round == 0, edits);
      ++round;
    }
    if (edits.empty()) break;
    text = std::move(edits).apply();
  }
  return text;
}

}  // namespace timersim
