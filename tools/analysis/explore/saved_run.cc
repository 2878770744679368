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

// Finds the first line that cannot start, which no expectation can mend.
class FirstBlockedLine : public RunListener {
 public:
  bool on_failure(const Failure& failure) override {
    return failure.kind != Failure::Kind::cannot_start;
  }
};

// `work` is that of the run, which bounds a wait that never ends.
tl::expected<std::string, std::string> made_to_hold(const Source& source, std::string text,
                                                    const Profile& profile, int64_t work) {
  const auto run = [&](Scenario& scenario, RunListener& listener) {
    scenario.config.max_steps = 20'000 + 20 * work;
    return simulate(scenario, listener);
  };
  constexpr int kMostBlockedLines = 1000;
  Instant waited_until;
  for (int round = 0; round < kMostBlockedLines; ++round) {
    const Source current = source.with_text(text);
    auto scenario = parse(current, profile);
    if (!scenario) return tl::unexpected(scenario.error().front().message);
    FirstBlockedLine listener;
    const std::optional<Failure> failure = run(*scenario, listener);
    if (!failure || failure->kind != Failure::Kind::cannot_start) break;
    // The script still waits for as long as it did on that line.
    const bool waits = failure->time > waited_until && !is_in_a_handler(*scenario, failure->where);
    if (waits) waited_until = failure->time;
    text.insert(current.line_of(failure->where).begin,
                (waits ? "wait until " + format_time(waited_until) + "  " : "") +
                    "# Cannot start in this run: ");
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

  auto saved = made_to_hold(source, text, profile, account.witness.work);
  if (saved || account.choices.empty()) return saved;

  // Once a call is expected never to return, the run may end before its last choice.
  const ChoiceSetting& last = account.choices.back().setting;
  if (!text.ends_with(end)) text += end;
  text += fmt::format("wait until {}{}", format_time(last.time + last.delay), end);
  return made_to_hold(source, text, profile, account.witness.work);
}

}  // namespace timersim
