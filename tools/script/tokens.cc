#include "tools/script/tokens.h"

#include <algorithm>
#include <span>

#include "tools/script/spelling.h"

namespace timersim {
namespace {

using Kind = Token::Kind;

// What word processors and web pages put in place of a space or a minus.
constexpr std::string_view kOddSpaces[] = {"\u00A0", "\u2002", "\u2003", "\u2007", "\u2009",
                                           "\u200B", "\u202F", "\u3000", "\uFEFF"};
constexpr std::string_view kOddMinuses[] = {"\u2212", "\u2010", "\u2011", "\u2013"};

bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

size_t length_of_any(std::string_view text, std::span<const std::string_view> choices) {
  if (is_ascii(text[0])) return 0;
  const auto found = std::ranges::find_if(choices, [&](auto c) { return text.starts_with(c); });
  return found == choices.end() ? 0 : found->size();
}

size_t space_length(std::string_view text) {
  const bool plain = text[0] == ' ' || text[0] == '\t' || text[0] == '\f' || text[0] == '\x1A';
  return plain ? 1 : length_of_any(text, kOddSpaces);
}

size_t word_length(std::string_view text) {
  size_t n = 0;
  for (; n < text.size(); ++n) {
    const std::string_view rest = text.substr(n);
    const bool foreign_letter =
        !is_ascii(rest[0]) && space_length(rest) == 0 && length_of_any(rest, kOddMinuses) == 0;
    if (!is_letter(rest[0]) && !is_digit(rest[0]) && !foreign_letter) break;
  }
  return n;
}

// A unit is a word of its own, and ".." is never a decimal point.
size_t number_length(std::string_view text) {
  if (text.starts_with("0x") || text.starts_with("0X")) return word_length(text);
  const auto digit_at = [&](size_t i) { return i < text.size() && is_digit(text[i]); };
  size_t n = 0;
  while (digit_at(n) || (digit_at(n + 1) && (text[n] == '.' || text[n] == '_'))) ++n;
  return n;
}

}  // namespace

bool Token::is(std::string_view wanted) const { return same_word(text, wanted); }

void Tokens::load(Span line) {
  tokens_.clear();
  cursor_ = 0;
  uint32_t at = line.begin;
  while (at < line.end && source_.text()[at] != '#') {
    const std::string_view rest = source_.text({at, line.end});
    const auto add = [&](Kind kind, size_t length) {
      tokens_.push_back({kind, rest.substr(0, length), {at, static_cast<uint32_t>(at + length)}});
      at += length;
    };
    if (const size_t space = space_length(rest)) {
      at += space;
    } else if (const size_t minus = length_of_any(rest, kOddMinuses)) {
      add(Kind::symbol, minus);
      tokens_.back().text = "-";
    } else if (rest.starts_with("..")) {
      add(Kind::symbol, 2);
    } else if (const size_t number = rest[0] != '_' ? number_length(rest) : 0) {
      add(Kind::number, number);
    } else if (const size_t word = word_length(rest)) {
      add(Kind::word, word);
    } else {
      add(Kind::symbol, 1);
    }
  }
  if (!tokens_.empty() && tokens_.back().is(";")) tokens_.pop_back();
  const uint32_t end = tokens_.empty() ? at : tokens_.back().span.end;
  tokens_.push_back({Kind::end, "", {end, end}});
}

const Token& Tokens::peek(size_t ahead) const {
  return tokens_[std::min(cursor_ + ahead, tokens_.size() - 1)];
}

const Token& Tokens::next() { return at(Kind::end) ? peek() : tokens_[cursor_++]; }

bool Tokens::accept(std::string_view wanted) {
  if (!peek().is(wanted)) return false;
  next();
  return true;
}

void Tokens::expect(std::string_view wanted) {
  if (!accept(wanted)) fail_expecting(in_quotes(wanted));
}

const Token& Tokens::word(std::string_view what) {
  if (!at(Kind::word)) fail_expecting(what);
  return next();
}

Token Tokens::unspaced_run() {
  Span span = next().span;
  while (!at(Kind::end) && peek().span.begin == span.end && !peek().is(",")) {
    span = span.through(next().span);
  }
  return {Kind::word, source_.text(span), span};
}

void Tokens::fail_expecting(std::string_view what) const {
  const std::string found = at(Kind::end) ? "the end of the line" : in_quotes(peek().text);
  throw Mistake{peek().span, "expected " + std::string(what) + ", found " + found};
}

std::string in_quotes(std::string_view word) {
  constexpr size_t kLongest = 60;
  return "'" + std::string(word.substr(0, kLongest)) + (word.size() > kLongest ? "...'" : "'");
}

}  // namespace timersim
