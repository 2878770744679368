#include "tools/language/settings_parser.h"
#include "tools/language/choice_settings.h"

#include <algorithm>

#include "tools/language/profile_finder.h"
#include "tools/language/spelling.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

// Calls `parse_item` until the line ends, at least once. Commas between items are allowed.
template <typename ParseItem>
void parse_list(Tokens& tokens, std::string_view what, ParseItem parse_item) {
  if (tokens.at(Token::Kind::end)) tokens.fail_expecting(what);
  for (; !tokens.at(Token::Kind::end); tokens.accept(",")) parse_item();
}

Clause parse_clause(Tokens& tokens) {
  const Token id = tokens.unspaced_run();
  if (const auto clause = Clause::find(to_lower(id.text))) return *clause;
  throw Mistake{id.span, unknown_clause(id.text)};
}

// A path with a space or a comma in it goes in double quotes.
Token parse_name_or_path(Tokens& tokens) {
  const Span open = tokens.peek().span;
  if (!tokens.accept("\"")) return tokens.unspaced_run();
  while (!tokens.peek().is("\"")) {
    if (tokens.next().kind != Token::Kind::end) continue;
    throw Mistake{open, "this path needs a closing '\"', and cannot hold a '#'"};
  }
  const Span close = tokens.next().span;
  return {Token::Kind::word, tokens.source().text({open.end, close.begin}), open.through(close)};
}

}  // namespace

bool is_setting(const Tokens& tokens) {
  return is_setting_keyword(tokens.peek().text) || is_quiz_setting(tokens) ||
         is_choice_setting(tokens);
}

bool is_quiz_setting(const Tokens& tokens) {
  return tokens.peek().is("quiz") && !tokens.peek(1).is(":") && !tokens.peek(1).is("=");
}

std::optional<size_t> find_quiz_line(const Source& source) {
  Tokens tokens(source);
  for (size_t line = 0; line < source.lines().size(); ++line) {
    tokens.load(source.lines()[line]);
    if (is_quiz_setting(tokens)) return line;
    for (; !tokens.at(Token::Kind::end); tokens.next()) {
      if (tokens.peek(1).is("(") && find_call(tokens.peek().text) != nullptr) return std::nullopt;
    }
  }
  return std::nullopt;
}

QuizSetting parse_quiz_setting(const ParseContext& in) {
  if (!in.tokens.at(Token::Kind::word)) in.tokens.fail_expecting("a topic");
  const Token topic = in.tokens.unspaced_run();
  return {topic, static_cast<int64_t>(parse_integer(in, 0, INT64_MAX))};
}

std::vector<const Profile*> parse_profile_names(Tokens& tokens) {
  std::vector<const Profile*> profiles;
  ProfileFinder built_in;
  ProfileFinder& finder = tokens.source().profiles() ? *tokens.source().profiles() : built_in;
  parse_list(tokens, "a profile, such as linux", [&] {
    const Token name = parse_name_or_path(tokens);
    const auto profile = finder.find(name.text);
    if (!profile) throw Mistake{name.span, profile.error().message};
    if (std::ranges::count(profiles, *profile) == 0) profiles.push_back(*profile);
  });
  return profiles;
}

void parse_setting_line(const ParseContext& in, Scenario& scenario, std::set<std::string>& given) {
  Tokens& tokens = in.tokens;
  KernelConfig& config = scenario.config;
  const Token& name = tokens.next();
  const Span value = tokens.peek().span;
  if (name.is("tally")) {
    return parse_list(tokens, "a signal", [&] { scenario.tallied.add(parse_signal(in)); });
  }
  if (name.is("spec")) {
    return parse_list(tokens, "a clause's id",
                      [&] { scenario.clauses.push_back(parse_clause(tokens)); });
  }
  if (name.is("rule")) return parse_rule_setting(in, scenario);
  if (name.is("choice")) return parse_choice_setting(in, scenario);
  if (!given.insert(to_lower(name.text)).second) {
    throw Mistake{name.span, in_quotes(name.text) + " is set twice"};
  }
  if (name.is("profile")) parse_profile_names(tokens);
  if (name.is("quiz")) parse_quiz_setting(in);
  if (name.is("hz"))
    config.profile.hz.value = static_cast<int64_t>(parse_integer(in, 1, 1'000'000));
  if (name.is("highres")) config.profile.highres.value = parse_either(tokens, "on", "off");
  if (name.is("cpus")) config.cpus = static_cast<int>(parse_integer(in, 1, 1'000'000));
  if (name.is("timeslice")) config.timeslice = parse_duration(in);
  if (name.is("slack")) config.slack = parse_duration(in);
  if (name.is("user")) config.root = parse_either(tokens, "root", "normal");
  if (name.is("timeslice") && config.timeslice.is_zero()) {
    throw Mistake{tokens.since(value), "a turn must be longer than 0"};
  }
}

bool parse_either(Tokens& tokens, const std::string& first, const std::string& second) {
  if (tokens.accept(first)) return true;
  if (!tokens.accept(second)) tokens.fail_expecting(in_quotes(first) + " or " + in_quotes(second));
  return false;
}

std::string unknown_profile(std::string_view name) {
  std::vector<std::string> valid;
  for (const Profile& profile : all_profiles()) valid.emplace_back(profile.name);
  return "unknown profile " + in_quotes(name) + suggestion(name, valid);
}

std::string unknown_clause(std::string_view id) {
  std::vector<std::string> valid;
  for (const ClauseText& clause : kClauses) valid.emplace_back(clause.id);
  return "unknown clause " + in_quotes(id) + suggestion(id, valid);
}

}  // namespace timersim
