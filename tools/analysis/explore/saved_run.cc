#include "tools/analysis/explore/saved_run.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "tools/checker/update/edits.h"
#include "tools/checker/update/update.h"
#include "tools/language/choice_settings.h"
#include "tools/language/format.h"
#include "tools/language/parser.h"
#include "tools/language/settings_parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

constexpr int64_t kMostStepsToSave = 4'000'000;
constexpr const char* kCannotStart = "# Cannot start in this run: ";
constexpr const char* kNeverComes = "# Never comes in this run: ";

// Without the settings that the new ones replace.
std::string rest_of(const Source& source) {
  Edits edits(source);
  Tokens tokens(source);
  for (const Span line : source.lines()) {
    tokens.load(line);
    if (!tokens.at(Token::Kind::end) && !is_setting(tokens)) break;
    const Token& word = tokens.peek();
    if (word.is("profile") || word.is("choice") || word.is("quiz")) edits.remove_statement(line);
  }
  return std::move(edits).apply();
}

bool is_in_a_handler(const Scenario& scenario, Span call) {
  return std::ranges::any_of(scenario.handlers, [&](const std::vector<Call>& body) {
    return std::ranges::any_of(body, [&](const Call& one) { return one.span.begin == call.begin; });
  });
}

// Finds the first line that holds up the script for ever. Merely to remove it would start the next
// lines sooner, and that would be another run.
class FirstBlockedLine : public RunListener {
 public:
  static bool is_blocked(const Failure& failure) {
    return failure.kind == Failure::Kind::cannot_start ||
           (failure.statement != nullptr &&
            std::holds_alternative<Expect>(failure.statement->action) &&
            (failure.kind == Failure::Kind::no_event ||
             failure.kind == Failure::Kind::limit_reached));
  }

  bool on_failure(const Failure& failure) override { return !is_blocked(failure); }
};

Instant end_of_choices(const Account& account) {
  Instant end;
  for (const auto& [setting, words] : account.choices)
    end = std::max(end, setting.time + setting.delay);
  return end;
}

// The text with each round of each `repeat` written out, so that it can have expectations of its
// own. Nothing if there is no `repeat`, or that would be too long.
std::optional<std::string> unrolled(const Source& source, const Profile& profile) {
  constexpr int64_t kMostBytesAdded = 1'000'000;
  const auto scenario = parse(source, profile);
  if (!scenario) return std::nullopt;
  Edits edits(source);
  int64_t room = kMostBytesAdded;
  const auto write = [&](const auto& self, const Statement& statement, std::string& text) -> void {
    const auto* const repeat = std::get_if<Repeat>(&statement.action);
    if (repeat == nullptr) {
      text.append(text.empty() ? "" : source.line_end()).append(source.text(statement.span));
      room -= std::ssize(source.text(statement.span));
      return;
    }
    for (int64_t round = 0; round < repeat->count && --room > 0; ++round) {
      for (const Statement& inner : repeat->body) self(self, inner, text);
    }
  };
  for (const Statement& statement : scenario->statements) {
    if (!std::holds_alternative<Repeat>(statement.action)) continue;
    std::string rounds;
    write(write, statement, rounds);
    edits.replace(statement.span, std::move(rounds));
  }
  if (edits.empty() || room <= 0) return std::nullopt;
  return std::move(edits).apply();
}

tl::expected<std::string, std::string> made_to_hold(const Source& source, std::string text,
                                                    const Profile& profile,
                                                    const Account& account) {
  const auto run = [&](Scenario& scenario, RunListener& listener) {
    // This bounds a wait that never ends.
    scenario.config.max_steps = std::min(20'000 + 20 * account.witness.work, kMostStepsToSave);
    return simulate(scenario, listener);
  };
  constexpr int kMostBlockedLines = 1000;
  Instant waited_until;
  for (int round = 0; round < kMostBlockedLines; ++round) {
    const Source current = source.with_text(text);
    auto scenario = parse(current, profile);
    if (!scenario && round == 0) return tl::unexpected(scenario.error().front().message);
    if (!scenario) {
      // This line uses a name that only a line which cannot start would have given.
      text.insert(current.line_of(scenario.error().front().where).begin, kCannotStart);
      continue;
    }
    FirstBlockedLine listener;
    const std::optional<Failure> failure = run(*scenario, listener);
    if (!failure || !FirstBlockedLine::is_blocked(*failure)) break;
    // The script still waits for as long as it did on that line, or else for the last choice.
    const Instant end =
        failure->kind == Failure::Kind::limit_reached ? end_of_choices(account) : failure->time;
    const bool waits = end > waited_until && !is_in_a_handler(*scenario, failure->where);
    if (waits) waited_until = end;
    text.insert(current.line_of(failure->where).begin,
                (waits ? "wait until " + format_time(waited_until) + "  " : "") +
                    (failure->kind == Failure::Kind::cannot_start ? kCannotStart : kNeverComes));
  }

  const Source saved = source.with_text(update_expectations(source.with_text(text), profile, run));
  auto scenario = parse(saved, profile);
  if (!scenario) return tl::unexpected(scenario.error().front().message);
  RunListener nobody;
  if (const auto failure = run(*scenario, nobody)) return tl::unexpected(failure->message);
  return saved.text();
}

}  // namespace

tl::expected<std::string, std::string> saved_run(const Account& account, const Source& source,
                                                 const Profile& profile,
                                                 const std::string& profile_word,
                                                 const std::string& comment) {
  const std::string_view end = source.line_end();
  std::string text = fmt::format("# {}{}profile {}{}", comment, end, profile_word, end);
  for (const std::string& rule : account.rules) text += fmt::format("rule {}{}", rule, end);
  for (const auto& [setting, words] : account.choices) {
    text += fmt::format("{}{}", format_choice(setting), end);
  }
  text.append(end).append(rest_of(source));

  const auto save = [&](std::string draft) {
    auto saved = made_to_hold(source, draft, profile, account);
    if (saved || account.choices.empty()) return saved;
    // Once a call is expected never to return, the run may end before its last choice.
    if (!draft.ends_with(end)) draft += end;
    draft += fmt::format("wait until {}{}", format_time(end_of_choices(account)), end);
    return made_to_hold(source, draft, profile, account);
  };
  auto saved = save(text);
  if (saved) return saved;
  const std::optional<std::string> in_full = unrolled(source.with_text(text), profile);
  return in_full ? save(*in_full) : saved;
}

}  // namespace timersim
