#include "tools/script/value_parser.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "tools/script/format.h"
#include "tools/script/spelling.h"
#include "tools/script/vocabulary.h"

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
  const std::string text = to_lower(tokens.next().text);
  Decimal number{.span = tokens.since(first)};

  const bool hex = text.starts_with("0x") && text.size() > 2;
  const std::string_view digits = hex ? "0123456789abcdef" : "0123456789";
  bool in_fraction = false;
  for (const char c : std::string_view(text).substr(hex ? 2 : 0)) {
    if (c == '_' || (c == '.' && !std::exchange(in_fraction, true))) continue;
    const size_t digit = digits.find(c);
    if (digit == std::string_view::npos) throw Mistake{number.span, "this is not a number"};
    number.digits = number.digits * std::ssize(digits) + static_cast<int>(digit);
    if (in_fraction) number.scale *= 10;
    if (std::max(number.digits, number.scale) > Number{1} << 100) {
      throw Mistake{number.span, "this number has too many digits"};
    }
  }
  if (negative) number.digits = -number.digits;
  return number;
}

// Passes the unit after a number, if there is one.
std::optional<Duration> parse_unit(ParseContext in, Span number) {
  const Token& word = in.tokens.peek();
  const bool adjoins = word.span.begin == number.end;
  // In `@0 d: pause()`, d is a thread.
  const bool is_name = in.tokens.peek(1).is(":") || in.tokens.peek(1).is("(");
  if (word.kind != Kind::word || (!adjoins && is_name)) return std::nullopt;

  const std::pair<std::string_view, Duration> units[] = {
      {"ms", 1_ms},
      {"s", 1_s},
      {"us", 1_us},
      {"ns", 1_ns},
      {"min", 60_s},
      {"h", 3600_s},
      {"d", 86400_s},
      {"\u00B5s", 1_us},
      {"\u03BCs", 1_us},
      {"ticks", in.profile.tick_length()},
      {"tick", in.profile.tick_length()},
  };
  for (const auto& [name, length] : units) {
    if (in.tokens.accept(name)) return length;
  }
  if (!adjoins) return std::nullopt;
  throw Mistake{word.span, in_quotes(word.text) +
                               " is not a unit; the units are ns, us, ms, s, min, h, d and ticks"};
}

[[noreturn]] void fail_for_lack_of_unit(const Tokens& tokens, Span number) {
  const Token& after_comma = tokens.peek(1);
  if (tokens.peek().is(",") && after_comma.kind == Kind::number &&
      after_comma.span.begin == number.end + 1) {
    throw Mistake{
        number.through(after_comma.span),
        "a comma cannot stand in a number: write 1.5s with a point, and 1_500ms with '_'"};
  }
  throw Mistake{number, "this time needs a unit: ns, us, ms, s, min, h, d or ticks"};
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

int64_t parse_one_constant(ParseContext in, Type type) {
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
std::string plain_spelling(std::string_view word) {
  std::string name = to_lower(word);
  if (name == "sigev_notify_function") return "function";
  if (name == "sigev_notify_thread_id") return "thread";
  if (name == "si_timerid") return "timer";
  for (const std::string_view prefix : {"it_", "tv_", "sigev_", "sa_", "si_"}) {
    if (name.starts_with(prefix)) return name.substr(prefix.size());
  }
  return name;
}

}  // namespace

Number parse_integer(ParseContext in, Number least, Number most) {
  const Decimal number = parse_decimal(in.tokens, "a number");
  const Number whole = number.digits / number.scale;
  if (number.digits % number.scale != 0) throw Mistake{number.span, "expected a whole number"};
  if (whole < least || whole > most) {
    throw Mistake{number.span,
                  "this must be from " + format_integer(least) + " to " + format_integer(most)};
  }
  return whole;
}

int64_t parse_payload(ParseContext in) {
  return static_cast<int64_t>(
      parse_integer(in, Int64::min(), std::numeric_limits<uint64_t>::max()));
}

Number parse_nanoseconds(ParseContext in, Duration bare_unit) {
  if (in.tokens.peek().is("{")) {
    const TimeArgument raw = parse_raw_time(in, 1_ns);
    return Number{raw.seconds} * (1_s).ns() + raw.fraction;
  }
  const Decimal number = parse_decimal(in.tokens, "a time, such as 100ms");
  const Duration unit = parse_unit(in, number.span).value_or(bare_unit);
  if (unit.is_zero() && number.digits != 0) fail_for_lack_of_unit(in.tokens, number.span);

  const Span span = in.tokens.since(number.span);
  Number scaled = 0;
  if (__builtin_mul_overflow(number.digits, Number{unit.ns()}, &scaled) ||
      scaled / number.scale / (1_s).ns() > Int64::max() ||
      scaled / number.scale / (1_s).ns() <= Int64::min()) {
    throw Mistake{span, "this time is too long: its seconds must fit in 64 bits"};
  }
  if (scaled % number.scale != 0) throw Mistake{span, "this is not a whole number of nanoseconds"};
  return scaled / number.scale;
}

Duration parse_duration(ParseContext in) {
  const Span first = in.tokens.peek().span;
  const Number nanoseconds = parse_nanoseconds(in);
  if (nanoseconds < 0) throw Mistake{in.tokens.since(first), "this time cannot be negative"};
  if (nanoseconds >= Int64::max()) {
    throw Mistake{in.tokens.since(first), "this is beyond the end of simulated time, 292 years"};
  }
  return Duration(static_cast<int64_t>(nanoseconds));
}

TimeArgument::From parse_time_origin(ParseContext in) {
  using enum TimeArgument::From;
  return in.tokens.accept("start") ? start : in.tokens.accept("now") ? now : zero;
}

Number parse_time_offset(ParseContext in) {
  return in.tokens.peek().is("+") || in.tokens.peek().is("-") ? parse_nanoseconds(in) : 0;
}

TimeArgument parse_raw_time(ParseContext in, Duration unit) {
  TimeArgument time;
  bool has_fraction = false;
  parse_structure(in, {"sec", "nsec", "usec"}, [&](size_t index, const Token& name) {
    const Number number = parse_integer(in, Int64::min(), Int64::max());
    if (index == 0) {
      time.seconds = static_cast<int64_t>(number);
      return;
    }
    const Span span = in.tokens.since(name.span);
    if (std::exchange(has_fraction, true)) throw Mistake{span, "give nsec or usec, not both"};
    const Number nanoseconds = number * (index == 1 ? 1_ns : 1_us).ns();
    time.fraction = static_cast<int64_t>(nanoseconds / unit.ns());
    if (Number{time.fraction} * unit.ns() != nanoseconds) {
      throw Mistake{span, unit == 1_us ? "this call counts in microseconds: write usec"
                                       : "this call counts in nanoseconds: write nsec"};
    }
  });
  return time;
}

int64_t parse_constant(ParseContext in, Type type) {
  int64_t value = parse_one_constant(in, type);
  while ((type == Type::flags || type == Type::action_flags) && in.tokens.accept("|")) {
    value |= parse_one_constant(in, type);
  }
  return value;
}

Signal parse_signal(ParseContext in) {
  const bool takes_offset = in.tokens.peek().is("SIGRTMIN") || in.tokens.peek().is("SIGRTMAX");
  const auto signal = static_cast<Signal>(parse_one_constant(in, Type::signal));
  if (!takes_offset || !(in.tokens.peek().is("+") || in.tokens.peek().is("-"))) return signal;
  return signal + static_cast<int>(parse_integer(in, -1000, 1000));
}

SignalSet parse_signal_set(ParseContext in) {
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

Operand parse_operand(ParseContext in, Type type) {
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

void parse_structure(ParseContext in, const std::vector<std::string_view>& names,
                     const std::function<void(size_t, const Token&)>& parse_value) {
  if (!in.tokens.accept("{")) in.tokens.fail_expecting("{" + std::string(names.front()) + "=...}");
  unsigned seen = 0;
  while (!in.tokens.accept("}")) {
    in.tokens.accept(".");  // As in a C initializer.
    const Token& name = in.tokens.word("a field's name");
    const size_t index = std::ranges::find(names, plain_spelling(name.text)) - names.begin();
    if (index == names.size()) {
      throw Mistake{name.span, "there is no field " + in_quotes(name.text) + " here" +
                                   suggestion(name.text, {names.begin(), names.end()})};
    }
    if ((std::exchange(seen, seen | 1U << index) & 1U << index) != 0) {
      throw Mistake{name.span, in_quotes(name.text) + " is given twice"};
    }
    in.tokens.expect("=");
    parse_value(index, name);
    if (!in.tokens.peek().is("}") && !in.tokens.accept(",")) in.tokens.fail_expecting("',' or '}'");
  }
}

}  // namespace timersim
