#include "tools/classroom/repl/script_text.h"

#include <utility>

#include "tools/checker/update/edits.h"
#include "tools/language/parser.h"
#include "tools/language/profile_finder.h"
#include "tools/language/settings_parser.h"

namespace timersim {
namespace {

void write_out(const Source& source, const Statement& statement, std::string& text) {
  const auto* const repeat = std::get_if<Repeat>(&statement.action);
  if (repeat == nullptr) {
    text.append(text.empty() ? "" : "\n").append(source.text(statement.span));
    return;
  }
  for (int64_t round = 0; round < repeat->count && !repeat->body.empty(); ++round) {
    for (const Statement& inner : repeat->body) write_out(source, inner, text);
  }
}

}  // namespace

std::string session_text_of(const Source& source) {
  std::string text;
  for (const Span line : source.lines()) text.append(source.text(line)).append("\n");
  text.erase(text.find_last_not_of('\n') + 1);
  return text.empty() ? text : text + "\n";
}

std::string with_full_profile_paths(const Source& source) {
  std::string setting = "profile";
  bool names_a_file = false;
  for (const Profile* profile : profiles_of(source)) {
    const std::string word =
        source.profiles() ? source.profiles()->word_for(*profile) : std::string(profile->name);
    names_a_file = names_a_file || word != profile->name;
    setting += " " + word;
  }
  return names_a_file ? with_setting(session_text_of(source), setting) : session_text_of(source);
}

std::string with_setting(const std::string& text, const std::string& setting) {
  const Source added("", setting);
  Tokens new_tokens(added);
  new_tokens.load(added.lines().front());
  const Token& keyword = new_tokens.peek();
  const bool adds_up = keyword.is("tally") || keyword.is("spec");

  const Source source("", text);
  Tokens tokens(source);
  size_t end_of_settings = 0;
  for (const Span line : source.lines()) {
    tokens.load(line);
    if (tokens.at(Token::Kind::end)) continue;
    if (!is_setting(tokens)) break;
    if (!adds_up && tokens.peek().is(keyword.text)) {
      return std::string(text).replace(line.begin, line.end - line.begin, setting);
    }
    end_of_settings = line.end + 1;
  }
  return std::string(text).insert(end_of_settings, setting + "\n");
}

std::string without_statements_from(const Scenario& scenario, Span first) {
  Edits edits(*scenario.source);
  for (const Statement& statement : scenario.statements) {
    if (statement.span.begin >= first.begin) edits.replace(statement.span, "");
  }
  return session_text_of(Source("", std::move(edits).apply()));
}

std::string without_repeats(const Scenario& scenario) {
  Edits edits(*scenario.source);
  for (const Statement& statement : scenario.statements) {
    std::string text;
    write_out(*scenario.source, statement, text);
    edits.replace(statement.span, std::move(text));
  }
  return std::move(edits).apply();
}

}  // namespace timersim
