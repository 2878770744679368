#include "tools/language/root_cause.h"

#include <string>

#include "tools/language/tokens.h"

namespace timersim {
namespace {

using Kind = Token::Kind;

bool adjoin(const Token& a, const Token& b) { return a.span.end == b.span.begin; }

// Such as 1,5 or 1'000.
bool at_split_number(const Tokens& tokens, std::string_view separator) {
  return tokens.at(Kind::number) && tokens.peek(1).is(separator) &&
         tokens.peek(2).kind == Kind::number && adjoin(tokens.peek(), tokens.peek(1)) &&
         adjoin(tokens.peek(1), tokens.peek(2));
}

}  // namespace

Mistake root_cause(Mistake mistake, const Source& source, Span line) {
  Tokens tokens(source);
  for (tokens.load(line); !tokens.at(Kind::end); tokens.next()) {
    const Token& first = tokens.peek();
    const Token& second = tokens.peek(1);
    const Span two = first.span.through(second.span);
    const Span three = first.span.through(tokens.peek(2).span);
    const auto is_within = [&](Span span) {
      return mistake.where.begin >= span.begin && mistake.where.begin < span.end;
    };
    if (first.is(kBlank) && is_within(first.span)) return {first.span, std::string(kUnfilledBlank)};
    if (at_split_number(tokens, ",") && is_within(three)) {
      return {three,
              "a comma cannot stand in a number: write 1.5s with a point, and 1_500ms with '_'"};
    }
    const bool in_thousands = first.kind == Kind::number && second.kind == Kind::number &&
                              second.text.size() == 3 && is_within(two);
    if (in_thousands || (at_split_number(tokens, "'") && is_within(three))) {
      return {in_thousands ? two : three, "only '_' can group the digits of a number: write 1_500"};
    }
    if (first.is("\x1B") && is_within(first.span)) {
      return {first.span,
              "this is a terminal's escape code, as for colour: save the file as plain text"};
    }
    if (first.is("/") && second.is("*") && is_within(two)) {
      return {two, "a comment ends with its line: start each of its lines with '//' or '#'"};
    }
    if (first.is(".") && starts_with_word(second.text, "tv_") && is_within(first.span)) {
      return {two, "a time's fields go in braces of their own: it_value={tv_sec=1, tv_nsec=0}"};
    }
  }
  return mistake;
}

}  // namespace timersim
