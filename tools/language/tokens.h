// One line as tokens, with a cursor. Whatever does not fit throws a Mistake.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tools/language/limits.h"
#include "tools/language/source.h"
#include "tools/language/spelling.h"

namespace timersim {

// A word in quotes, for a message.
std::string in_quotes(std::string_view word);

struct Token {
  enum class Kind : uint8_t { word, number, symbol, end };

  Kind kind;
  std::string_view text;  // A typographic minus reads "-".
  Span span;

  // Whether it is this symbol, or this word in any case.
  bool is(std::string_view wanted) const { return same_word(text, wanted); }
};

class Tokens {
 public:
  explicit Tokens(const Source& source) : source_(source) {}

  const Source& source() const { return source_; }

  // Moves to the start of a line. Its comment and a last ';' are left out.
  void load(Span line);
  // The line has more than kMaxTokensInLine, and only those were loaded.
  bool is_cut_short() const { return tokens_.size() > kMaxTokensInLine + 1; }

  // Past the last token there are endless ones of Kind::end.
  const Token& peek() const { return tokens_[cursor_]; }
  const Token& peek(size_t ahead) const {
    return tokens_[std::min(cursor_ + ahead, tokens_.size() - 1)];
  }
  const Token& next() { return at(Token::Kind::end) ? peek() : tokens_[cursor_++]; }
  bool at(Token::Kind kind) const { return peek().kind == kind; }
  // From `first` through the token just passed.
  Span since(Span first) const { return first.through(tokens_[cursor_ - 1].span); }

  // Passes the next token if it is that one.
  bool accept(std::string_view wanted) {
    if (!peek().is(wanted)) return false;
    next();
    return true;
  }
  void expect(std::string_view wanted) {
    if (!accept(wanted)) fail_expecting(in_quotes(wanted));
  }
  // Passes a word, or says that `what` was expected.
  const Token& word(std::string_view what);
  // Passes a run of tokens with no space between, such as "linux-6.1".
  Token unspaced_run();

  // Throws "expected WHAT, found ...", at the next token.
  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  const Source& source_;
  std::vector<Token> tokens_;
  size_t cursor_ = 0;
};

}  // namespace timersim
