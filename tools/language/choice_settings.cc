#include "tools/language/choice_settings.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "tools/language/format.h"
#include "tools/language/profile_words.h"
#include "tools/language/spelling.h"

namespace timersim {
namespace {

// By ChoiceKind. Users store these words, so none may change.
constexpr std::array<std::string_view, 6> kChoiceWords = {"expiry", "taker", "thread",
                                                          "signal", "hold",  "late"};

ChoiceKind parse_choice_kind(Tokens& tokens) {
  for (size_t kind = 0; kind < kChoiceWords.size(); ++kind) {
    if (tokens.accept(kChoiceWords[kind])) return static_cast<ChoiceKind>(kind);
  }
  tokens.fail_expecting("'hold', 'late', 'expiry', 'taker', 'thread' or 'signal'");
}

int64_t parse_rule_answer(const ParseContext& in, const RuleInfo& rule) {
  const std::vector<std::string> words = answer_words(rule);
  if (words.empty()) {
    const AnswerRange range = answer_range(rule);
    if (range.may_be_unlimited && in.tokens.accept(kUnlimited)) return kNoLimit;
    return static_cast<int64_t>(parse_integer(in, range.least, range.most));
  }
  const Token word = in.tokens.word("an answer, such as " + words.front());
  const auto found = std::ranges::find(words, to_lower(word.text));
  if (found != words.end()) return found - words.begin();
  throw Mistake{word.span, "unknown answer " + in_quotes(word.text) + suggestion(word.text, words)};
}

}  // namespace

bool is_choice_setting(const Tokens& tokens) {
  return (tokens.peek().is("choice") || tokens.peek().is("rule")) && !tokens.peek(1).is(":");
}

void parse_rule_setting(const ParseContext& in, Scenario& scenario) {
  const Token name = in.tokens.word("the name of a rule");
  const RuleInfo* const rule = find_rule(name.text);
  if (rule == nullptr) {
    std::vector<std::string> valid;
    for (const RuleInfo& one : all_rules()) valid.emplace_back(one.name);
    throw Mistake{name.span, "unknown rule " + in_quotes(name.text) + suggestion(name.text, valid)};
  }
  if (std::ranges::count(scenario.rules_set, rule->name) > 0) {
    throw Mistake{name.span, in_quotes(name.text) + " is set twice"};
  }
  in.tokens.expect("=");
  rule->set_value(scenario.config.profile, parse_rule_answer(in, *rule));
  scenario.rules_set.push_back(rule->name);
}

void parse_choice_setting(const ParseContext& in, Scenario& scenario) {
  Tokens& tokens = in.tokens;
  ChoiceSetting choice{.span = tokens.peek().span};
  tokens.expect("@");
  choice.time = Instant(parse_duration(in));
  tokens.expect("after");
  choice.calls = static_cast<int64_t>(parse_integer(in, 0, INT64_MAX));
  if (!tokens.accept("call")) tokens.expect("calls");
  tokens.expect(":");
  choice.kind = parse_choice_kind(tokens);
  if (choice.kind == ChoiceKind::hold) {
    choice.thread = tokens.at(Token::Kind::number) ? format_integer(parse_integer(in, 1, INT32_MAX))
                                                   : std::string(tokens.word("a thread").text);
  }
  if (is_delay(choice.kind)) {
    choice.delay = parse_duration(in);
  } else {
    choice.candidate = static_cast<size_t>(parse_integer(in, 1, INT32_MAX)) - 1;
  }
  choice.span = tokens.since(choice.span);
  scenario.choices.push_back(std::move(choice));
}

std::string format_choice(const ChoiceSetting& choice) {
  return fmt::format(
      "choice @{} after {} call{}: {} {}{}", format_time(choice.time), choice.calls,
      choice.calls == 1 ? "" : "s", kChoiceWords.at(static_cast<size_t>(choice.kind)),
      choice.kind == ChoiceKind::hold ? choice.thread + " " : "",
      is_delay(choice.kind) ? format_duration(choice.delay) : std::to_string(choice.candidate + 1));
}

}  // namespace timersim
