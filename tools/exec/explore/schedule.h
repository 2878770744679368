// A run of a program is known by the points at which it departs from the plain run. Users keep
// these as tokens, so a point is named by what its thread has done, and by nothing in timersim.
// docs/exec-explore.md gives the format, which must go on being read as it is.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>
#include <tl/expected.hpp>
#include <vector>

#include "sim/time.h"

namespace timersim::exec {

struct Point {
  // Each is its letter in a token.
  enum class Kind : char {
    // The thread is held up.
    before_call = 'b',
    after_call = 'a',
    wake_up = 'w',
    instruction = 'i',
    // It uses CPU time before an instruction, until a handler runs or the time is up.
    cpu_time = 'c',
    // The kernel's choices of these names.
    expiry = 'e',
    taker = 't',
    thread = 'r',
  };

  Kind kind = Kind::before_call;
  int64_t thread = 0;  // Its lineage: 0 for the first.
  // The thread's latest system call, or for before_call its next: the `count`th with this number.
  int64_t call = 0;
  int64_t count = 0;
  int64_t mark = 0;   // Of the instruction, if it is at one.
  int64_t visit = 0;  // From 1, among the points that are the same in all of the above.

  bool is_at_instruction() const { return kind == Kind::instruction || kind == Kind::cpu_time; }
  bool is_choice() const {
    return kind == Kind::expiry || kind == Kind::taker || kind == Kind::thread;
  }
  friend auto operator<=>(const Point&, const Point&) = default;
};

struct Deviation {
  Point point;
  int64_t answer = 0;   // A candidate's index, or nanoseconds of delay.
  int64_t history = 0;  // Of the thread when it got there. 0 until a run has done so.

  Duration delay() const { return point.is_choice() ? Duration() : Duration(answer); }
  friend auto operator<=>(const Deviation&, const Deviation&) = default;
};

using Schedule = std::vector<Deviation>;

// Names a thread or process by who made it, since the order of births changes with the schedule.
// `nth` counts from 1.
int64_t lineage_of_child(int64_t parent, int64_t nth);
// A checksum of the calls that a thread has made about timers, signals and processes.
int64_t history_after(int64_t history, int64_t call);
inline constexpr int64_t kEmptyHistory = 1;
// Tells an instruction from the others, wherever its file is loaded. `code` is its first bytes.
int64_t mark_of(uint64_t address, uint32_t code);

// How a run ends.
struct Outcome {
  enum class Kind : char {
    exited = 'x',  // value: the status
    killed = 'k',  // value: the signal
    deadlock = 'd',
    endless = 'n',  // value: the number of calls after which it was stopped
    busy = 'u',     // value: the milliseconds of real CPU time after which it was stopped
    // These are in no token.
    abandoned = '?',  // It was stopped, though it might have ended as usual.
    failed = '!',     // It could not be run. value: timersim's exit status
    misfit = '#',     // The schedule is not one of this program's.
  };

  Kind kind = Kind::abandoned;
  int64_t value = 0;

  bool is_like(const Outcome& other) const {
    return kind == other.kind &&
           (value == other.value || kind == Kind::endless || kind == Kind::busy);
  }
};

struct Token {
  Outcome outcome;
  Schedule schedule;
  bool skips_loops = false;  // As in Plan.
};

std::string format_token(const Token& token);
// The error says what is wrong with the text.
tl::expected<Token, std::string> parse_token(std::string_view text);

}  // namespace timersim::exec
