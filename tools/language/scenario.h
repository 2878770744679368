// The syntax tree of a file, for one profile: signals are numbers and ticks are nanoseconds.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "kernel/kernel.h"
#include "sim/clause.h"
#include "tools/language/arena.h"
#include "tools/language/calls.h"
#include "tools/language/limits.h"
#include "tools/language/source.h"

namespace timersim {

// Any value that can be expected: a count, nanoseconds, a constant, or the bits of a signal set.
using Number = __int128;

// An index into Scenario::names.
enum class NameId : uint32_t { main = 0 };

// ---- Arguments ----

enum class Pointer : uint8_t { good, null, bad };

// A number, or a name that stands for one when the call is made.
struct Operand {
  int64_t number = 0;
  std::optional<NameId> name;

  friend bool operator==(const Operand&, const Operand&) = default;
};

// A timespec or a timeval, as the call requires.
struct TimeArgument {
  enum class From : uint8_t { zero, start, now };

  From from = From::zero;
  int64_t seconds = 0;
  int64_t fraction = 0;

  friend bool operator==(const TimeArgument&, const TimeArgument&) = default;
};

struct SettingArgument {
  TimeArgument value;
  TimeArgument interval;

  friend bool operator==(const SettingArgument&, const SettingArgument&) = default;
};

struct CpuClockArgument {
  bool of_thread = false;
  Operand owner;

  friend bool operator==(const CpuClockArgument&, const CpuClockArgument&) = default;
};

// The Handler of `catch`. The one for Scenario::handlers[i] is i + 1 more.
inline constexpr Handler kCatch{2};

struct EventArgument {
  Notify notify = Notify::signal;
  Signal signal = 0;
  int64_t value = 0;
  Operand thread;
  Handler function = kCatch;

  friend bool operator==(const EventArgument&, const EventArgument&) = default;
};

// A Pointer here is never Pointer::good. A SignalAction holds only flags and a mask. A list of
// descriptors is an Operand that counts them, and they are the call's last arguments.
using Argument =
    std::variant<Operand, Pointer, TimeArgument, SettingArgument, CpuClockArgument, EventArgument,
                 SignalSet, SignalAction, ResourceLimit, ClockAdjustment>;

// ---- Expectations ----

struct Alternative {
  enum class Kind : uint8_t {
    range,    // From low to high; most are a single value.
    name,     // Whatever the name in `low` stands for.
    error,    // The errno in `low`.
    success,  // Any result but an error.
    never,
  };

  Kind kind = Kind::range;
  bool low_from_start = false;  // For a clock reading: add what the clock read at time 0.
  bool high_from_start = false;
  Number low = 0;
  Number high = 0;

  friend bool operator==(const Alternative&, const Alternative&) = default;
};

// Something expected. With no alternatives, nothing was written.
struct Pattern {
  List<Alternative> alternatives;
  Span span;

  bool is_written() const { return !alternatives.empty(); }
};

struct FieldPattern {
  Field field;
  Pattern pattern;
  Span span;  // With the field's name.
};

struct FieldPatterns {
  List<FieldPattern> fields;
  Span span;  // With the braces; if there are none, empty where they would go.
};

// ---- Statements ----

// The spans of parts that were left out are empty, at the place where they would go.
struct Call {
  const CallSpec* spec = nullptr;
  Span span;                 // From its name to its closing parenthesis.
  List<Argument> arguments;  // Optional ones may be missing.
  std::array<Pointer, 2> outputs{};

  Pattern result;
  std::optional<NameId> binds;
  FieldPatterns fields;
  Pattern return_time;

  // From `span` through its expectations.
  Span whole() const { return span.through(return_time.span); }
  // The descriptors of a poll or a select, each an Operand.
  std::span<const Argument> watched() const {
    return {arguments.begin() + std::min(spec->parameters.size(), arguments.size()),
            arguments.end()};
  }
  // Whether success makes or names something. signalfd may only change a descriptor that exists.
  bool creates() const {
    if (spec->id != CallId::signalfd || binds) return spec->creates();
    return std::get<Operand>(arguments[0]) == Operand{static_cast<int>(kNewDescriptor)};
  }
};

struct Expect {
  enum class Kind : uint8_t { signal, killed, callback };

  Kind kind = Kind::signal;
  Span span;  // What follows the word `expect`, up to the fields.
  Pattern signal;
  FieldPatterns fields;
};

struct Wait {
  Duration duration;
  bool until = false;  // The duration counts from time 0.
};

struct Suspend {
  Duration duration;
};

struct Fault {
  bool on = false;
};

struct Statement;

struct Repeat {
  int64_t count = 0;
  std::vector<Statement> body;
};

struct Statement {
  Span span;
  Pattern time;
  std::optional<NameId> thread = NameId::main;  // Nothing for `any`.
  std::variant<Wait, Call, Expect, Fault, Repeat, Suspend> action;
};

// A `choice` setting: the answer to one of the kernel's questions.
struct ChoiceSetting {
  Span span;
  ChoiceKind kind = ChoiceKind::hold;
  Instant time;
  int64_t calls = 0;   // How many have started by then, in handlers too.
  std::string thread;  // The one that is held up.
  size_t candidate = 0;
  Duration delay;
};

struct Scenario {
  const Source* source = nullptr;
  KernelConfig config;
  // These two are not the file's to set.
  Duration tolerance;  // For a real kernel.
  Limits limits;
  SignalSet tallied;
  SignalSet expected;  // Those that an `expect` names.
  std::vector<Clause> clauses;
  std::vector<ChoiceSetting> choices;
  std::vector<std::string_view> rules_set;  // By `rule` settings.
  std::vector<std::string> names;
  std::vector<std::vector<Call>> handlers;
  std::vector<Statement> statements;
  std::shared_ptr<Arena> arena = std::make_shared<Arena>();  // Holds every List above.

  const std::string& name_of(NameId id) const { return names[static_cast<size_t>(id)]; }
  // Null for kCatch.
  const std::vector<Call>* body_of(Handler handler) const {
    const size_t after_catch = static_cast<size_t>(handler) - static_cast<size_t>(kCatch);
    return after_catch == 0 ? nullptr : &handlers[after_catch - 1];
  }
};

}  // namespace timersim
