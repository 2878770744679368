#include "tools/language/argument_parser.h"

#include <fmt/format.h>

#include <limits>

#include "tools/language/spelling.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

using Kind = Token::Kind;
using From = TimeArgument::From;

std::optional<Pointer> parse_pointer(Tokens& tokens) {
  if (tokens.accept("NULL")) return Pointer::null;
  if (tokens.accept("BADPTR")) return Pointer::bad;
  return std::nullopt;
}

Number in_units(const Tokens& tokens, Span first, Number nanoseconds, Duration unit) {
  if (unit == 1_ns) return nanoseconds;
  if (nanoseconds % unit.ns() == 0) return nanoseconds / unit.ns();
  throw Mistake{tokens.since(first), std::string("this call takes a whole number of ") +
                                         (unit == 1_s    ? "seconds"
                                          : unit == 1_ms ? "milliseconds"
                                                         : "microseconds")};
}

// An unsigned int of seconds or microseconds.
Operand parse_count(const ParseContext& in, Duration unit) {
  const Span first = in.tokens.peek().span;
  const Number count = in_units(in.tokens, first, parse_nanoseconds(in, unit), unit);
  if (count < 0 || count > std::numeric_limits<uint32_t>::max()) {
    throw Mistake{in.tokens.since(first), "this call takes a count from 0 to 4294967295"};
  }
  return {static_cast<int64_t>(count)};
}

TimeArgument parse_time(const ParseContext& in, Duration unit) {
  if (in.tokens.peek().is("{")) return parse_raw_time(in, unit);
  const Span first = in.tokens.peek().span;
  const From from = parse_time_origin(in);
  if (from != From::zero && unit != 1_ns) {
    throw Mistake{first, "this call takes a duration, not a reading of a clock"};
  }
  const Number nanoseconds = from == From::zero ? parse_nanoseconds(in) : parse_time_offset(in);
  constexpr int64_t kSecond = (1_s).ns();
  const Number seconds = (nanoseconds < 0 ? nanoseconds - (kSecond - 1) : nanoseconds) / kSecond;
  const Number fraction = in_units(in.tokens, first, nanoseconds - seconds * kSecond, unit);
  return {from, static_cast<int64_t>(seconds), static_cast<int64_t>(fraction)};
}

// C's int of milliseconds. NULL, like any negative count, is no time-out.
Argument parse_poll_timeout(const ParseContext& in) {
  if (in.tokens.accept("NULL")) return Pointer::null;
  const Span first = in.tokens.peek().span;
  const Number count = in_units(in.tokens, first, parse_nanoseconds(in, 1_ms), 1_ms);
  if (count < 0) return Pointer::null;
  if (count > std::numeric_limits<int32_t>::max()) {
    throw Mistake{in.tokens.since(first), "poll can wait for at most 2147483647ms: use ppoll"};
  }
  const Timespec time = Timespec::from(1_ms * static_cast<int64_t>(count));
  return TimeArgument{From::zero, time.seconds, time.fraction};
}

// prctl's value: a time, a count of nanoseconds, or a constant.
Operand parse_prctl_value(const ParseContext& in) {
  if (in.tokens.at(Kind::word)) return {parse_constant(in, Type::nanoseconds)};
  const Span first = in.tokens.peek().span;
  const Number value = parse_nanoseconds(in, 1_ns);
  if (value < 0 || value > std::numeric_limits<int64_t>::max()) {
    throw Mistake{in.tokens.since(first), "this must be from 0 to 292 years"};
  }
  return {static_cast<int64_t>(value)};
}

// An Operand is a soft limit, which leaves the hard one as it is.
Argument parse_resource_limit(const ParseContext& in) {
  const auto soft_only = [](uint64_t limit) { return Operand{static_cast<int64_t>(limit)}; };
  if (!in.tokens.peek().is("{")) return soft_only(parse_limit(in));
  static constexpr std::string_view kNames[] = {"cur", "max"};
  const Span first = in.tokens.peek().span;
  std::optional<uint64_t> soft;
  std::optional<uint64_t> hard;
  for (Members members(in.tokens, kNames); members.next();) {
    (members.index() == 0 ? soft : hard) = parse_limit(in);
  }
  if (!soft) throw Mistake{in.tokens.since(first), "this needs 'cur', the soft limit"};
  return hard ? Argument(ResourceLimit{*soft, *hard}) : soft_only(*soft);
}

ClockAdjustment parse_adjustment(const ParseContext& in) {
  static constexpr std::string_view kNames[] = {"tai", "ppm"};
  constexpr int64_t kMost = 1'000'000;
  ClockAdjustment adjustment;
  for (Members members(in.tokens, kNames); members.next();) {
    (members.index() == 0 ? adjustment.tai : adjustment.ppm) =
        static_cast<int64_t>(parse_integer(in, -kMost, kMost));
  }
  return adjustment;
}

// Gives how many descriptors it has put in `room`.
size_t parse_watched(const ParseContext& in, std::span<Argument> room) {
  size_t count = 0;
  parse_descriptors(in, [&](Operand file, Span where) {
    if (count == kMostWatched) {
      throw Mistake{where, fmt::format("a call can watch at most {} descriptors", kMostWatched)};
    }
    room[count++] = file;
  });
  return count;
}

SettingArgument parse_setting(const ParseContext& in, Duration unit) {
  static constexpr std::string_view kNames[] = {"value", "interval"};
  SettingArgument setting;
  for (Members members(in.tokens, kNames); members.next();) {
    (members.index() == 0 ? setting.value : setting.interval) = parse_time(in, unit);
    if (setting.interval.from != From::zero) {
      throw Mistake{members.span(), "an interval is a duration, not a reading of a clock"};
    }
  }
  return setting;
}

Argument parse_clock(const ParseContext& in) {
  const bool of_thread = in.tokens.accept("threadclock");
  if (!of_thread && !in.tokens.accept("cpuclock")) {
    const Token& word = in.tokens.peek();
    if (word.kind == Kind::word && in.tokens.peek(1).is("(")) {
      throw Mistake{word.span, "unknown clock " + in_quotes(word.text) +
                                   suggestion(word.text, {"cpuclock", "threadclock"})};
    }
    return Operand{parse_constant(in, Type::clock)};
  }
  in.tokens.expect("(");
  const CpuClockArgument clock{of_thread, parse_operand(in, Type::thread)};
  in.tokens.expect(")");
  return clock;
}

Handler parse_function(const ParseContext& in) {
  return in.tokens.accept("catch") ? kCatch : in.names.use_handler(in.tokens.word("a handler"));
}

Operand parse_disposition(const ParseContext& in) {
  const Token& first = in.tokens.peek();
  if (first.kind == Kind::number) return {static_cast<int64_t>(parse_integer(in, 0, 1))};
  const bool is_constant =
      starts_with_word(first.text, "SIG_") && objection_to_name(first.text).has_value();
  return {is_constant ? parse_constant(in, Type::disposition)
                      : static_cast<int64_t>(parse_function(in))};
}

EventArgument parse_event(const ParseContext& in) {
  static constexpr std::string_view kNames[] = {"notify", "signo", "value", "thread", "function"};
  EventArgument event{.signal = in.profile.signals().alarm};
  for (Members members(in.tokens, kNames); members.next();) {
    switch (members.index()) {
      case 0: event.notify = Notify(parse_constant(in, Type::notify)); break;
      case 1: event.signal = parse_signal(in); break;
      case 2: event.value = parse_payload(in); break;
      case 3: event.thread = parse_operand(in, Type::thread); break;
      default: event.function = parse_function(in);
    }
  }
  return event;
}

SignalAction parse_action_options(const ParseContext& in) {
  static constexpr std::string_view kNames[] = {"flags", "mask"};
  SignalAction action;
  for (Members members(in.tokens, kNames); members.next();) {
    if (members.index() == 0) {
      action.flags = static_cast<uint32_t>(parse_constant(in, Type::action_flags));
    } else {
      action.mask = parse_signal_set(in);
    }
  }
  return action;
}

bool takes_pointer(const Parameter& parameter) {
  const Type type = parameter.type;
  return (type >= Type::timespec || type == Type::signal_set) && !parameter.never_pointer;
}

// An Argument is large, so it is filled in where it stands.
void parse_argument(const ParseContext& in, const Parameter& parameter, Argument& argument) {
  const Type type = parameter.type;
  const auto give = [&](const auto& value) { argument = value; };
  if (const auto pointer = takes_pointer(parameter) ? parse_pointer(in.tokens) : std::nullopt)
    return give(*pointer);
  switch (type) {
    case Type::integer:
      return give(Operand{static_cast<int64_t>(parse_integer(in, INT32_MIN, INT32_MAX))});
    case Type::payload: return give(Operand{parse_payload(in)});
    case Type::seconds: return give(parse_count(in, 1_s));
    case Type::microseconds: return give(parse_count(in, 1_us));
    case Type::nanoseconds: return give(parse_prctl_value(in));
    case Type::poll_timeout: return give(parse_poll_timeout(in));
    case Type::duration: return give(Operand{parse_duration(in).ns()});
    case Type::signal: return give(Operand{parse_signal(in)});
    case Type::signal_set: return give(parse_signal_set(in));
    case Type::timer:
    case Type::descriptor:
    case Type::thread: return give(parse_operand(in, type));
    case Type::clock: return give(parse_clock(in));
    case Type::timespec: return give(parse_time(in, 1_ns));
    case Type::timeval: return give(parse_time(in, 1_us));
    case Type::itimerval: return give(parse_setting(in, 1_us));
    case Type::itimerspec: return give(parse_setting(in, 1_ns));
    case Type::signal_event: return give(parse_event(in));
    case Type::disposition: return give(parse_disposition(in));
    case Type::action_options: return give(parse_action_options(in));
    case Type::resource_limit: return give(parse_resource_limit(in));
    case Type::clock_adjustment: return give(parse_adjustment(in));
    default: return give(Operand{parse_constant(in, type)});
  }
}

// C's `&old` is the pointer that is implied anyway, and its `0` is NULL. timer_create's `&t` also
// names the timer.
std::optional<Pointer> parse_output(const ParseContext& in, Call& call) {
  if (in.tokens.accept("0")) return Pointer::null;
  if (!in.tokens.accept("&")) return parse_pointer(in.tokens);
  const Token& name = in.tokens.word("a name");
  if (call.spec->creates()) call.binds = in.names.bind(name, *call.spec);
  return Pointer::good;
}

const CallSpec& parse_call_name(Tokens& tokens) {
  const Token& name = tokens.word("a call or a statement");
  if (const CallSpec* spec = find_call(name.text)) return *spec;
  const bool looks_like_call = tokens.peek().is("(");
  std::vector<std::string> valid;
  for (const CallSpec& call : all_calls()) valid.emplace_back(call.name);
  if (!looks_like_call) {
    valid.insert(valid.begin(), setting_keywords().begin(), setting_keywords().end());
    valid.insert(valid.begin(), statement_keywords().begin(), statement_keywords().end());
  }
  throw Mistake{name.span, (looks_like_call ? "unknown call " : "unknown word ") +
                               in_quotes(name.text) + suggestion(name.text, valid)};
}

}  // namespace

void parse_invocation(const ParseContext& in, ListStore& lists, Call& call) {
  Tokens& tokens = in.tokens;
  const Span first = tokens.peek().span;
  const CallSpec& spec = parse_call_name(tokens);
  call.spec = &spec;
  const std::span<Argument> arguments = lists.room_for_arguments();
  size_t count = 0;
  size_t watched = 0;
  tokens.expect("(");
  for (const Parameter& parameter : spec.parameters) {
    if (tokens.peek().is(")")) {
      if (parameter.optional) break;
      throw Mistake{tokens.peek().span,
                    std::string(parameter.name) + " is missing: the call is " + spec.usage()};
    }
    // In place of timer_create's ID, NULL, BADPTR and &NAME are the pointer to it.
    if (parameter.optional && spec.outputs > 0 && !takes_pointer(parameter) &&
        (tokens.peek(1).is("NULL") || tokens.peek(1).is("BADPTR") || tokens.peek(1).is("&"))) {
      break;
    }
    if (count > 0 && !tokens.accept(",")) tokens.fail_expecting("',' or ')'");
    if (parameter.type == Type::descriptor_list) {
      watched = parse_watched(in, arguments.subspan(spec.parameters.size()));
      arguments[count++] = Operand{static_cast<int64_t>(watched)};
    } else {
      parse_argument(in, parameter, arguments[count++]);
    }
  }
  for (size_t output = 0; !tokens.accept(")"); ++output) {
    const bool is_first = spec.parameters.empty() && output == 0;
    if (tokens.at(Kind::end) || (!is_first && !tokens.accept(","))) tokens.fail_expecting("')'");
    const Span extra = tokens.peek().span;
    if (spec.id == CallId::waitpid && output == 1 && tokens.accept("0")) continue;  // No options.
    const std::optional<Pointer> pointer = parse_output(in, call);
    if (!pointer || output >= spec.outputs) {
      throw Mistake{extra,
                    "too many arguments: the call is " + spec.usage() +
                        (output < spec.outputs ? ", and then only &NAME, NULL or BADPTR" : "")};
    }
    call.outputs.at(output) = *pointer;
  }
  call.arguments = lists.keep(spec.id, arguments.first(count + watched));
  call.span = tokens.since(first);
}

}  // namespace timersim
