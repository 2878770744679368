#include "tools/language/expectation_parser.h"

#include <array>
#include <limits>

#include "tools/language/spelling.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

// An empty span just after the last token passed.
Span here(const Tokens& tokens) {
  const uint32_t end = tokens.since({}).end;
  return {end, end};
}

Number parse_value(const ParseContext& in, Type type, bool& from_start) {
  switch (type) {
    case Type::payload: return parse_payload(in);
    case Type::seconds: return parse_nanoseconds(in, 1_s);
    case Type::microseconds: return parse_nanoseconds(in, 1_us);
    case Type::nanoseconds: return parse_nanoseconds(in, 1_ns);
    case Type::rlimit: return parse_limit(in);
    case Type::duration: return parse_nanoseconds(in);
    case Type::signal: return parse_signal(in);
    case Type::signal_set: return static_cast<Number>(parse_signal_set(in).bits());
    case Type::signal_code: return parse_constant(in, type);
    case Type::reading:
      if (in.tokens.peek().is("now")) {
        throw Mistake{in.tokens.peek().span, "a clock always reads 'now': count from 'start'"};
      }
      from_start = parse_time_origin(in) == TimeArgument::From::start;
      return from_start ? parse_time_offset(in) : parse_nanoseconds(in);
    default:
      return parse_integer(in, std::numeric_limits<int64_t>::min(),
                           std::numeric_limits<uint64_t>::max());
  }
}

Alternative parse_range(const ParseContext& in, Type type) {
  // A signal's value is its timer's id, if the timer was made with no sigevent.
  if ((type == Type::timer || type == Type::payload) && in.tokens.at(Token::Kind::word)) {
    const Operand timer = parse_operand(in, Type::timer);
    if (timer.name)
      return {.kind = Alternative::Kind::name, .low = static_cast<Number>(*timer.name)};
    return {.low = timer.number, .high = timer.number};
  }
  const Span first = in.tokens.peek().span;
  Alternative range;
  range.high = range.low = parse_value(in, type, range.low_from_start);
  range.high_from_start = range.low_from_start;
  if (type == Type::signal_set || !in.tokens.accept("..")) return range;
  range.high = parse_value(in, type, range.high_from_start);
  if (range.low_from_start == range.high_from_start && range.low > range.high) {
    throw Mistake{in.tokens.since(first), "this range is empty: put its lower end first"};
  }
  return range;
}

template <typename ParseAlternative>
Pattern parse_choice(const ParseContext& in, ListStore& lists, ParseAlternative parse_alternative) {
  Pattern pattern{.span = in.tokens.peek().span};
  const Alternative first = parse_alternative();
  if (in.tokens.peek().is("|")) {
    std::vector<Alternative> all = {first};
    while (in.tokens.accept("|")) all.push_back(parse_alternative());
    pattern.alternatives = lists.keep(all);
  } else {
    pattern.alternatives = lists.keep(std::span(&first, 1));
  }
  pattern.span = in.tokens.since(pattern.span);
  return pattern;
}

Pattern parse_pattern(const ParseContext& in, ListStore& lists, Type type) {
  return parse_choice(in, lists, [&] { return parse_range(in, type); });
}

// `ready=[...]`, as one bit for each place in the call's own list.
Alternative parse_ready(const ParseContext& in, std::span<const Argument> watched) {
  Number places = 0;
  parse_descriptors(in, [&](Operand file, Span where) {
    Number its = 0;
    for (size_t i = 0; i < watched.size(); ++i) {
      if (std::get<Operand>(watched[i]) == file) its |= Number{1} << i;
    }
    if (its == 0) throw Mistake{where, "this is not in the list that the call watches"};
    places |= its;
  });
  return {.low = places, .high = places};
}

// `is_named` if the call has a name from before its result, as C gives one.
Alternative parse_result(const ParseContext& in, Call& call, bool is_named) {
  Tokens& tokens = in.tokens;
  const Type type = call.spec->result;
  if (tokens.accept("never")) return {.kind = Alternative::Kind::never};
  if (tokens.peek().is("-") && tokens.peek(1).is("1") && !tokens.peek(2).is("..")) {
    // C's way of writing a failure, with or without its errno.
    tokens.next();
    tokens.next();
    if (!tokens.at(Token::Kind::word)) return {.low = -1, .high = -1};
  }
  // With its name in `&t`, timer_create gives 0, as it does in C.
  if (is_named && call.spec->id == CallId::timer_create && !tokens.peek(1).is("..") &&
      tokens.accept("0")) {
    return {.kind = Alternative::Kind::success};
  }
  const Token& word = tokens.peek();
  if (word.kind != Token::Kind::word) {
    return parse_range(in, call.spec->creates() ? Type::integer : type);
  }
  if (const auto error = find_error(word.text)) {
    tokens.next();
    if (tokens.accept("(")) {  // As strace adds it: (Invalid argument).
      while (tokens.at(Token::Kind::word) || tokens.peek().is("/")) tokens.next();
      tokens.expect(")");
    }
    return {.kind = Alternative::Kind::error, .low = *error};
  }
  const bool may_be_signal = type == Type::signal || call.spec->id == CallId::read;
  if (may_be_signal && starts_with_word(word.text, "SIG")) return parse_range(in, Type::signal);
  const bool meant_as_error = word.text.starts_with('E') && word.text == to_upper(word.text);
  if (call.spec->creates() && !meant_as_error) {
    const NameId name = in.names.bind(tokens.next(), *call.spec);
    if (is_named && call.binds != name) {
      throw Mistake{word.span, "this call has been given a name already"};
    }
    call.binds = name;
    return {.kind = Alternative::Kind::success};
  }
  std::vector<std::string> valid = error_names();
  valid.emplace_back("never");
  const std::string hint = suggestion(word.text, valid);
  throw Mistake{word.span, meant_as_error || !hint.empty()
                               ? "unknown error " + in_quotes(word.text) + hint
                               : std::string(call.spec->name) +
                                     " creates nothing to name: expected " +
                                     "its result, an error such as EINVAL, or 'never'"};
}

FieldPatterns parse_fields(const ParseContext& in, ListStore& lists, std::span<const Field> valid,
                           std::string_view owner, std::span<const Argument> watched = {}) {
  FieldPatterns patterns{.span = here(in.tokens)};
  if (!in.tokens.peek().is("{")) return patterns;
  const Span brace = in.tokens.peek().span;
  if (valid.empty()) throw Mistake{brace, std::string(owner) + " has no fields"};
  std::array<std::string_view, kMostFields> names;
  for (size_t i = 0; i < valid.size(); ++i) names.at(i) = name_of(valid[i]);
  std::array<FieldPattern, kMostFields> written{};
  size_t count = 0;
  for (Members members(in.tokens, {names.data(), valid.size()}); members.next();) {
    const Field field = valid[members.index()];
    const Pattern pattern = field == Field::ready
                                ? parse_choice(in, lists, [&] { return parse_ready(in, watched); })
                                : parse_pattern(in, lists, type_of(field));
    written.at(count++) = {field, pattern, members.span()};
  }
  patterns.fields = lists.keep(std::span(written.data(), count));
  patterns.span = in.tokens.since(brace);
  return patterns;
}

}  // namespace

Pattern parse_time_pattern(const ParseContext& in, ListStore& lists) {
  if (!in.tokens.accept("@")) return {};
  return parse_choice(in, lists, [&] {
    const Span first = in.tokens.peek().span;
    const Alternative time = parse_range(in, Type::duration);
    if (time.low < 0 || time.low >= Duration::max().ns()) {
      throw Mistake{in.tokens.since(first), "simulated time runs from 0 to 292 years"};
    }
    return time;
  });
}

void parse_call_expectations(const ParseContext& in, ListStore& lists, Call& call) {
  call.result.span = here(in.tokens);
  if (in.tokens.accept("=")) {
    if (in.tokens.at(Token::Kind::end)) in.tokens.fail_expecting("a result");
    const bool is_named = call.binds.has_value();
    call.result = parse_choice(in, lists, [&] { return parse_result(in, call, is_named); });
  }
  call.fields = parse_fields(in, lists, call.spec->fields, call.spec->name, call.watched());
  call.return_time = parse_time_pattern(in, lists);
  if (!call.return_time.is_written()) call.return_time.span = here(in.tokens);
}

Expect parse_expect(const ParseContext& in, ListStore& lists) {
  Expect expect{.span = in.tokens.peek().span};
  if (in.tokens.accept("callback")) {
    expect.kind = Expect::Kind::callback;
  } else {
    if (in.tokens.accept("killed")) expect.kind = Expect::Kind::killed;
    const Token& word = in.tokens.peek();
    if (expect.kind == Expect::Kind::signal && word.kind == Token::Kind::word &&
        !find_constant(Type::signal, word.text, in.profile)) {
      std::vector<std::string> valid = constant_names(Type::signal);
      valid.insert(valid.end(), {"killed", "callback"});
      throw Mistake{word.span,
                    "unknown signal " + in_quotes(word.text) + suggestion(word.text, valid)};
    }
    expect.signal = parse_pattern(in, lists, Type::signal);
  }
  expect.span = in.tokens.since(expect.span);
  const bool killed = expect.kind == Expect::Kind::killed;
  expect.fields =
      parse_fields(in, lists, killed ? std::span<const Field>() : signal_fields(), "a death");
  return expect;
}

}  // namespace timersim
