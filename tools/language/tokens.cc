#include "tools/language/tokens.h"

#include <algorithm>
#include <array>
#include <span>

namespace timersim {
namespace {

using Kind = Token::Kind;

// What word processors and web pages put in place of a space or a minus. U+0096 is the en dash of
// Windows-1252, read as Latin-1.
constexpr std::string_view kOddSpaces[] = {"\u00A0", "\u2002", "\u2003", "\u2007",
                                           "\u2009", "\u200B", "\u202F", "\u3000",
                                           "\uFEFF", "\u200A", "\u200E", "\u2060"};
constexpr std::string_view kOddMinuses[] = {"\u2212", "\u2010", "\u2011",  "\u2012",
                                            "\u2013", "\u2014", "\xC2\x96"};

enum class Class : uint8_t { letter, digit, foreign, space, symbol, may_be_double, comment };

constexpr std::array<Class, 256> kClasses = [] {
  std::array<Class, 256> classes{};
  for (size_t c = 0; c < classes.size(); ++c) {
    const bool is_letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
    classes[c] = is_letter ? Class::letter : c >= 0x80 ? Class::foreign : Class::symbol;
  }
  for (size_t c = '0'; c <= '9'; ++c) classes[c] = Class::digit;
  for (const unsigned char c : {' ', '\t', '\v', '\f', '\x1A'}) classes[c] = Class::space;
  classes['#'] = Class::comment;
  for (const unsigned char c : {'.', '/', '='}) classes[c] = Class::may_be_double;
  return classes;
}();

Class class_of(char c) { return kClasses[static_cast<unsigned char>(c)]; }

size_t length_of_any(std::string_view text, std::span<const std::string_view> choices) {
  const auto found = std::ranges::find_if(choices, [&](auto c) { return text.starts_with(c); });
  return found == choices.end() ? 0 : found->size();
}

bool starts_with_foreign_letter(std::string_view text) {
  return length_of_any(text, kOddSpaces) == 0 && length_of_any(text, kOddMinuses) == 0;
}

size_t word_length(std::string_view text) {
  for (size_t n = 0; n < text.size(); ++n) {
    const Class its = class_of(text[n]);
    if (its <= Class::digit) continue;
    if (its != Class::foreign || !starts_with_foreign_letter(text.substr(n))) return n;
  }
  return text.size();
}

// A unit is a word of its own, and ".." is never a decimal point.
size_t number_length(std::string_view text) {
  if (starts_with_word(text, "0x")) return word_length(text);
  const auto digit_at = [&](size_t i) {
    return i < text.size() && class_of(text[i]) == Class::digit;
  };
  size_t n = 0;
  while (digit_at(n) || (digit_at(n + 1) && (text[n] == '.' || text[n] == '_'))) ++n;
  return n;
}

// 0 unless one starts here, and ends on this line.
size_t c_comment_length(std::string_view text) {
  if (text.starts_with("//")) return text.size();
  const size_t end = text.starts_with("/*") ? text.find("*/", 2) : std::string_view::npos;
  return end == std::string_view::npos ? 0 : end + 2;
}

// As in `profile some//file.profile`.
bool is_in_path(const std::vector<Token>& before, uint32_t place) {
  return before.size() > 1 && before.front().is("profile") && before.back().span.end == place;
}

}  // namespace

void Tokens::load(Span line) {
  tokens_.clear();
  cursor_ = 0;
  std::string_view rest = source_.text(line);
  const auto here = [&] { return static_cast<uint32_t>(line.end - rest.size()); };
  for (size_t count = 0; !rest.empty() && count <= kMaxTokensInLine;) {
    Kind kind = Kind::symbol;
    size_t length = 1;
    const Class first = class_of(rest[0]);
    if (first == Class::symbol) {
      // The commonest case needs no more.
    } else if (first == Class::space) {
      rest.remove_prefix(1);
      continue;
    } else if (first == Class::letter ||
               (first == Class::foreign && starts_with_foreign_letter(rest))) {
      kind = Kind::word;
      length = word_length(rest);
    } else if (first == Class::comment) {
      break;
    } else if (first == Class::foreign) {
      length = length_of_any(rest, kOddMinuses);
      if (length == 0) {
        rest.remove_prefix(length_of_any(rest, kOddSpaces));
        continue;
      }
    } else if (const size_t number = number_length(rest)) {
      kind = Kind::number;
      length = number;
    } else if (rest.starts_with("..") || rest.starts_with("==")) {
      length = 2;
    } else if (const size_t comment = c_comment_length(rest);
               comment > 0 && !is_in_path(tokens_, here())) {
      rest.remove_prefix(comment);
      continue;
    }
    const bool is_minus = first == Class::foreign && kind == Kind::symbol;
    Token& token = tokens_.emplace_back();
    token.kind = kind;
    token.text = is_minus ? "-" : std::string_view(rest.data(), rest[0] == '=' ? 1 : length);
    token.span = {here(), static_cast<uint32_t>(here() + length)};
    rest.remove_prefix(length);
    ++count;
  }
  if (!tokens_.empty() && tokens_.back().is(";") && tokens_.size() <= kMaxTokensInLine)
    tokens_.pop_back();
  const uint32_t end = tokens_.empty() ? here() : tokens_.back().span.end;
  tokens_.push_back({Kind::end, "", {end, end}});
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
