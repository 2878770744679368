// The values that arguments and expectations are both made of.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "tools/language/name_table.h"
#include "tools/language/scenario.h"
#include "tools/language/tokens.h"

namespace timersim {

// What the parsers of one file share. Each function passes the tokens of one value, or throws.
struct ParseContext {
  Tokens& tokens;
  NameTable& names;
  const Profile& profile;
};

// A whole number from `least` to `most`.
Number parse_integer(const ParseContext& in, Number least, Number most);
// 64 bits, written signed or unsigned.
int64_t parse_payload(const ParseContext& in);

// Nanoseconds, which may be more than a Duration holds. A number without a unit counts in
// `bare_unit`; if that is zero, only 0 may go without.
Number parse_nanoseconds(const ParseContext& in, Duration bare_unit = {});
// A time that is not negative, and that the model can reach.
Duration parse_duration(const ParseContext& in);
// The same for a text that is nothing else, such as an option's value.
Duration parse_duration(std::string_view text);
// `start` or `now`, if one is next.
TimeArgument::From parse_time_origin(const ParseContext& in);
// The `+2s` that may follow one.
Number parse_time_offset(const ParseContext& in);
// `{sec=..., nsec=...}` or with usec, as given: the fraction is in `unit`s, and may be out of
// range.
TimeArgument parse_raw_time(const ParseContext& in, Duration unit);

// A constant of this type, or a number in its place. For flags, several joined by `|`.
int64_t parse_constant(const ParseContext& in, Type type);
Signal parse_signal(const ParseContext& in);
SignalSet parse_signal_set(const ParseContext& in);
// A resource limit: a count, whole seconds with a unit, or RLIM_INFINITY.
uint64_t parse_limit(const ParseContext& in);
// A name of this type, or a number in its place.
Operand parse_operand(const ParseContext& in, Type type);

// Passes `[F, ...]`, and calls `take` with each descriptor and its place in the text.
void parse_descriptors(const ParseContext& in, const std::function<void(Operand, Span)>& take);

// Passes `{name=..., ...}`, but for the values.
class Members {
 public:
  // C's spelling may stand for any of the names.
  Members(Tokens& tokens, std::span<const std::string_view> names);

  // Moves to the next value. False once the closing brace is passed.
  bool next();
  size_t index() const { return index_; }
  // From the name through the token just passed.
  Span span() const { return tokens_.since(name_); }

 private:
  Tokens& tokens_;
  std::span<const std::string_view> names_;
  unsigned seen_ = 0;
  size_t index_ = 0;
  Span name_;
};

}  // namespace timersim
