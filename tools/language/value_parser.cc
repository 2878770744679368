#include "tools/language/value_parser.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "tools/language/format.h"
#include "tools/language/spelling.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

using Kind = Token::Kind;
using Int32 = std::numeric_limits<int32_t>;
using Int64 = std::numeric_limits<int64_t>;

// digits / scale.
struct Decimal {
  Number digits = 0;
  Number scale = 1;
  Span span;
};

Decimal parse_decimal(Tokens& tokens, std::string_view what) {
  const Span first = tokens.peek().span;
  const bool negative = tokens.accept("-");
  if (!negative) tokens.accept("+");
  if (!tokens.at(Kind::number)) tokens.fail_expecting(what);
  const std::string_view text = tokens.next().text;
  Decimal number{.span = tokens.since(first)};

  const bool hex = text.size() > 2 && starts_with_word(text, "0x");
  const int base = hex ? 16 : 10;
  bool in_fraction = false;
  for (const char c : text.substr(hex ? 2 : 0)) {
    if (c == '_' || (c == '.' && !std::exchange(in_fraction, true))) continue;
    const int digit = c >= '0' && c <= '9' ? c - '0'
                      : to_lower(c) >= 'a' ? to_lower(c) - 'a' + 10
                                           : base;
    if (digit >= base) throw Mistake{number.span, "this is not a number"};
    number.digits = number.digits * base + digit;
    if (in_fraction) number.scale *= 10;
    if (std::max(number.digits, number.scale) > Number{1} << 100) {
      throw Mistake{number.span, "this number has too many digits"};
    }
  }
  if (negative) number.digits = -number.digits;
  return number;
}

// Passes the unit after a number, if there is one.
std::optional<Duration> parse_unit(const ParseContext& in, Span number) {
  const Token& word = in.tokens.peek();
  const bool adjoins = word.span.begin == number.end;
  // In `@0 d: pause()`, d is a thread.
  const bool is_name = in.tokens.peek(1).is(":") || in.tokens.peek(1).is("(");
  if (word.kind != Kind::word || (!adjoins && is_name)) return std::nullopt;

  static constexpr std::pair<std::string_view, Duration> kUnits[] = {
      {"ms", 1_ms},  {"s", 1_s},     {"us", 1_us},      {"ns", 1_ns},      {"min", 60_s},
      {"h", 3600_s}, {"d", 86400_s}, {"\u00B5s", 1_us}, {"\u03BCs", 1_us}, {"\u039Cs", 1_us},
  };
  for (const auto& [name, length] : kUnits) {
    if (in.tokens.accept(name)) return length;
  }
  if (in.tokens.accept("ticks") || in.tokens.accept("tick")) return in.profile.tick_length();
  if (!adjoins) return std::nullopt;
  throw Mistake{word.span, in_quotes(word.text) +
                               " is not a unit; the units are ns, us, ms, s, min, h, d and ticks"};
}

std::string noun(Type type) {
  switch (type) {
    case Type::clock: return "clock";
    case Type::itimer: return "interval timer";
    case Type::flags:
    case Type::action_flags: return "flag";
    case Type::signal: return "signal";
    case Type::cpu_mode: return "mode";
    default: return "constant";
  }
}

int64_t parse_one_constant(const ParseContext& in, Type type) {
  if (!in.tokens.at(Kind::word)) {
    if (!in.tokens.at(Kind::number) && !in.tokens.peek().is("-")) {
      in.tokens.fail_expecting(type == Type::itimer ? "an interval timer" : "a " + noun(type));
    }
    if (type == Type::rlimit) return parse_payload(in);
    const Number number = parse_integer(in, Int32::min(), std::numeric_limits<uint32_t>::max());
    return translate_number(type, static_cast<int32_t>(number), in.profile);
  }
  const Token& word = in.tokens.next();
  if (const auto value = find_constant(type, word.text, in.profile)) return *value;
  throw Mistake{word.span, "unknown " + noun(type) + " " + in_quotes(word.text) +
                               suggestion(word.text, constant_names(type))};
}

// Takes the prefix off a member's name in C, such as it_value or sigev_signo.
std::string_view plain_spelling(std::string_view word) {
  if (word.find('_') == std::string_view::npos) return word;
  if (same_word(word, "sigev_notify_function")) return "function";
  if (same_word(word, "sigev_notify_thread_id")) return "thread";
  if (same_word(word, "si_timerid") || same_word(word, "ssi_tid")) return "timer";
  for (const std::string_view prefix :
       {"it_", "tv_", "sigev_", "sa_", "si_", "ssi_", "rlim_", "ru_"}) {
    if (starts_with_word(word, prefix)) return word.substr(prefix.size());
  }
  return word;
}

// Of C's union sigval.
bool accept_sigval_member(Tokens& tokens) {
  return tokens.accept("sival_int") || tokens.accept("sival_ptr");
}

// Dividing 128 bits is slow, and few numbers have a fraction.
std::optional<Number> exact_quotient(Number digits, Number scale) {
  if (scale == 1) return digits;
  return digits % scale == 0 ? std::optional(digits / scale) : std::nullopt;
}

}  // namespace

Number parse_integer(const ParseContext& in, Number least, Number most) {
  const Decimal number = parse_decimal(in.tokens, "a number");
  const std::optional<Number> whole = exact_quotient(number.digits, number.scale);
  if (!whole) throw Mistake{number.span, "expected a whole number"};
  if (*whole < least || *whole > most) {
    throw Mistake{number.span,
                  "this must be from " + format_integer(least) + " to " + format_integer(most)};
  }
  return *whole;
}

int64_t parse_payload(const ParseContext& in) {
  const bool in_union = in.tokens.accept("{");
  if (in_union) {
    in.tokens.accept(".");
    if (!accept_sigval_member(in.tokens)) in.tokens.fail_expecting("sival_int or sival_ptr");
    in.tokens.expect("=");
  }
  const Number value = parse_integer(in, Int64::min(), std::numeric_limits<uint64_t>::max());
  if (in_union) in.tokens.expect("}");
  return static_cast<int64_t>(value);
}

Number parse_nanoseconds(const ParseContext& in, Duration bare_unit) {
  if (in.tokens.peek().is("{")) {
    const TimeArgument raw = parse_raw_time(in, 1_ns);
    return Number{raw.seconds} * (1_s).ns() + raw.fraction;
  }
  const Decimal number = parse_decimal(in.tokens, "a time, such as 100ms");
  const Duration unit = parse_unit(in, number.span).value_or(bare_unit);
  if (unit.is_zero() && number.digits != 0) {
    throw Mistake{number.span, "this time needs a unit: ns, us, ms, s, min, h, d or ticks"};
  }

  const Span span = in.tokens.since(number.span);
  constexpr Number kTooLong = (Number{Int64::max()} + 1) * (1_s).ns();
  Number scaled = 0;
  const bool overflows = __builtin_mul_overflow(number.digits, Number{unit.ns()}, &scaled);
  const std::optional<Number> nanoseconds = exact_quotient(scaled, number.scale);
  if (overflows || (nanoseconds && (*nanoseconds >= kTooLong || *nanoseconds <= -kTooLong))) {
    throw Mistake{span, "this time is too long: its seconds must fit in 64 bits"};
  }
  if (!nanoseconds) throw Mistake{span, "this is not a whole number of nanoseconds"};
  return *nanoseconds;
}

Duration parse_duration(const ParseContext& in) {
  const Span first = in.tokens.peek().span;
  const Number nanoseconds = parse_nanoseconds(in);
  if (nanoseconds < 0) throw Mistake{in.tokens.since(first), "this time cannot be negative"};
  if (nanoseconds >= Int64::max()) {
    throw Mistake{in.tokens.since(first), "this is beyond the end of simulated time, 292 years"};
  }
  return Duration(static_cast<int64_t>(nanoseconds));
}

Duration parse_duration(std::string_view text) {
  const Source source("", std::string(text));
  Tokens tokens(source);
  NameTable names;
  tokens.load(source.lines().front());
  const Duration length = parse_duration({tokens, names, all_profiles().front()});
  if (!tokens.at(Token::Kind::end)) tokens.fail_expecting("nothing more");
  return length;
}

TimeArgument::From parse_time_origin(const ParseContext& in) {
  using enum TimeArgument::From;
  return in.tokens.accept("start") ? start : in.tokens.accept("now") ? now : zero;
}

Number parse_time_offset(const ParseContext& in) {
  return in.tokens.peek().is("+") || in.tokens.peek().is("-") ? parse_nanoseconds(in) : 0;
}

TimeArgument parse_raw_time(const ParseContext& in, Duration unit) {
  TimeArgument time;
  bool has_fraction = false;
  static constexpr std::string_view kNames[] = {"sec", "nsec", "usec"};
  for (Members members(in.tokens, kNames); members.next();) {
    const size_t index = members.index();
    const Number number = parse_integer(in, Int64::min(), Int64::max());
    if (index == 0) {
      time.seconds = static_cast<int64_t>(number);
      continue;
    }
    const Span span = members.span();
    if (std::exchange(has_fraction, true)) throw Mistake{span, "give nsec or usec, not both"};
    const Number nanoseconds = number * (index == 1 ? 1_ns : 1_us).ns();
    time.fraction = static_cast<int64_t>(nanoseconds / unit.ns());
    if (Number{time.fraction} * unit.ns() != nanoseconds) {
      throw Mistake{span, unit == 1_us ? "this call counts in microseconds: write usec"
                                       : "this call counts in nanoseconds: write nsec"};
    }
  }
  return time;
}

int64_t parse_constant(const ParseContext& in, Type type) {
  int64_t value = parse_one_constant(in, type);
  while ((type == Type::flags || type == Type::action_flags) && in.tokens.accept("|")) {
    value |= parse_one_constant(in, type);
  }
  return value;
}

Signal parse_signal(const ParseContext& in) {
  const bool takes_offset = in.tokens.peek().is("SIGRTMIN") || in.tokens.peek().is("SIGRTMAX");
  const auto signal = static_cast<Signal>(parse_one_constant(in, Type::signal));
  if (!takes_offset || !(in.tokens.peek().is("+") || in.tokens.peek().is("-"))) return signal;
  return signal + static_cast<int>(parse_integer(in, -1000, 1000));
}

SignalSet parse_signal_set(const ParseContext& in) {
  if (!in.tokens.accept("[")) in.tokens.fail_expecting("a set of signals, such as [SIGALRM]");
  SignalSet set;
  while (!in.tokens.accept("]")) {
    const Token& first = in.tokens.peek();
    const Signal signal = parse_signal(in);
    if (first.kind != Kind::word && !SignalSet{signal}.contains(signal)) {
      throw Mistake{in.tokens.since(first.span), "a set can hold only the signals 1 to 127"};
    }
    set.add(signal);
    if (!in.tokens.peek().is("]") && !in.tokens.accept(",")) in.tokens.fail_expecting("',' or ']'");
  }
  return set;
}

uint64_t parse_limit(const ParseContext& in) {
  const bool has_unit = in.tokens.at(Kind::number) && in.tokens.peek(1).kind == Kind::word;
  if (!has_unit) return static_cast<uint64_t>(parse_constant(in, Type::rlimit));
  const Span first = in.tokens.peek().span;
  const Number nanoseconds = parse_nanoseconds(in);
  if (nanoseconds % (1_s).ns() != 0) {
    throw Mistake{in.tokens.since(first), "a limit on CPU time is a whole number of seconds"};
  }
  return static_cast<uint64_t>(nanoseconds / (1_s).ns());
}

Operand parse_operand(const ParseContext& in, Type type) {
  if (!in.tokens.at(Kind::word)) {
    if (!in.tokens.at(Kind::number) && !in.tokens.peek().is("-"))
      in.tokens.fail_expecting("a name");
    return {static_cast<int64_t>(parse_integer(in, Int32::min(), Int32::max()))};
  }
  // AIX's timers have fixed ids.
  const Token& word = in.tokens.next();
  const auto id =
      type == Type::timer ? find_constant(Type::itimer, word.text, in.profile) : std::nullopt;
  return id ? Operand{*id} : Operand{.name = in.names.use(word, type)};
}

void parse_descriptors(const ParseContext& in, const std::function<void(Operand, Span)>& take) {
  if (!in.tokens.accept("[")) in.tokens.fail_expecting("a list of descriptors, such as [f] or []");
  while (!in.tokens.accept("]")) {
    const Span first = in.tokens.peek().span;
    const Operand file = parse_operand(in, Type::descriptor);
    take(file, in.tokens.since(first));
    if (!in.tokens.peek().is("]") && !in.tokens.accept(",")) in.tokens.fail_expecting("',' or ']'");
  }
}

Members::Members(Tokens& tokens, std::span<const std::string_view> names)
    : tokens_(tokens), names_(names) {
  if (!tokens.accept("{")) tokens.fail_expecting("{" + std::string(names.front()) + "=...}");
}

bool Members::next() {
  if (seen_ != 0 && !tokens_.peek().is("}") && !tokens_.accept(",")) {
    tokens_.fail_expecting("',' or '}'");
  }
  if (tokens_.accept("}")) return false;
  tokens_.accept(".");  // As in a C initializer.
  const Token& name = tokens_.word("a field's name");
  const std::string_view plain = plain_spelling(name.text);
  name_ = name.span;
  index_ = std::ranges::find_if(names_, [&](auto known) { return same_word(plain, known); }) -
           names_.begin();
  if (index_ == names_.size()) {
    throw Mistake{name_, "there is no field " + in_quotes(name.text) + " here" +
                             suggestion(name.text, {names_.begin(), names_.end()})};
  }
  if ((std::exchange(seen_, seen_ | 1U << index_) & 1U << index_) != 0) {
    throw Mistake{name_, in_quotes(name.text) + " is given twice"};
  }
  if (tokens_.peek().is(".") && same_word(plain, "value") &&
      starts_with_word(tokens_.peek(1).text, "sival_")) {
    tokens_.next();
    accept_sigval_member(tokens_);
  }
  tokens_.expect("=");
  return true;
}

}  // namespace timersim
