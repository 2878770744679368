#include "tools/classroom/quiz/blanks.h"

#include <algorithm>

#include "tools/language/root_cause.h"
#include "tools/language/settings_parser.h"
#include "tools/language/tokens.h"

namespace timersim {
namespace {

using Kind = Token::Kind;

// Passes tokens up to `end`, unless that is inside brackets of the answer's own.
Span pass_answer(Tokens& tokens, const Token& end) {
  const uint32_t begin = tokens.peek().span.begin;
  Span answer{begin, begin};
  for (int depth = 0; !tokens.at(Kind::end) && (depth > 0 || !tokens.peek().is(end.text));) {
    const Token& token = tokens.next();
    if (token.is("[") || token.is("{")) ++depth;
    if (token.is("]") || token.is("}")) --depth;
    answer.end = token.span.end;
  }
  return answer;
}

}  // namespace

std::vector<Span> lines_of_code(const Source& sheet) {
  std::vector<Span> lines;
  Tokens tokens(sheet);
  const size_t heading = find_quiz_line(sheet).value_or(0);
  for (size_t i = 0; i < sheet.lines().size(); ++i) {
    tokens.load(sheet.lines()[i]);
    const bool is_signature = tokens.peek().is("name") && tokens.peek(1).is(":");
    if (tokens.at(Kind::end) || is_signature || (i < heading && !is_setting(tokens))) continue;
    lines.push_back(sheet.lines()[i]);
  }
  return lines;
}

std::optional<std::vector<Span>> find_answers(const std::string& code, const Source& source,
                                              Span line) {
  const Source original("", code);
  Tokens wanted(original);
  wanted.load(original.lines().front());
  Tokens found(source);
  found.load(line);
  std::vector<Span> answers;
  while (!wanted.at(Kind::end)) {
    if (wanted.accept(kBlank)) {
      answers.push_back(pass_answer(found, wanted.peek()));
    } else if (!found.accept(wanted.next().text)) {
      return std::nullopt;
    }
  }
  return found.at(Kind::end) ? std::optional(answers) : std::nullopt;
}

size_t count_blanks(std::string_view code) { return std::ranges::count(code, kBlank.front()); }

std::string fill_blanks(std::string_view code, std::span<const std::string> answers) {
  std::string filled;
  for (const std::string& answer : answers) {
    const size_t blank = code.find(kBlank);
    filled.append(code.substr(0, blank)).append(answer);
    code.remove_prefix(blank + kBlank.size());
  }
  return filled.append(code);
}

}  // namespace timersim
