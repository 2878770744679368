// Runs a scenario on a machine, by the rules of the language.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/checker/machine.h"

namespace timersim {

struct Failure {
  enum class Kind : uint8_t {
    mismatch,       // A wrong result, field, event or time.
    unclaimed,      // An event that no `expect` took.
    no_event,       // An `expect` whose event can never come.
    no_return,      // A call that can never return.
    died_in_call,   // A thread ended in, or jumped out of, a call that was expected to return.
    cannot_start,   // A call that can never start.
    limit_reached,  // The run cannot go on.
  };

  Kind kind;
  Span where;
  std::string message;
  std::string expected;  // Both are empty unless there are two things to set side by side.
  std::string actual;
  std::vector<std::string> notes;
  // The `expect` that no event came for, or the call that never started or returned, if any.
  const Statement* statement = nullptr;
  Instant time;
};

// Follows a run. The names are the run's own, and are up to date at each call.
class RunListener {
 public:
  virtual ~RunListener() = default;

  virtual void on_begin(const Names& /*names*/) {}
  // The script has reached a line. For a `repeat`, this is before its first round.
  virtual void on_reached(const Statement& /*statement*/) {}
  // Its call has started, or its `expect` has claimed an event, or its `wait` has begun.
  virtual void on_under_way(const Statement& /*statement*/, Instant /*time*/) {}
  virtual void on_repeat_done(const Statement& /*statement*/) {}
  virtual void on_observed(const Observation& /*observation*/, Instant /*time*/) {}
  // `serial` counts the run's ThreadEvents from 0.
  virtual void on_claimed(const Statement& /*statement*/, const ThreadEvent& /*event*/,
                          int64_t /*serial*/) {}
  // Says whether the run is to go on. After limit_reached it never does.
  virtual bool on_failure(const Failure& /*failure*/) { return false; }
  // The run is over, and was not stopped. Nothing more is checked, so the machine may be run on.
  virtual void on_script_done(Machine& /*machine*/) {}
  virtual void on_end() {}
};

// Gives the failure that stopped the run, if one did.
std::optional<Failure> check(const Scenario& scenario, Machine& machine, RunListener& listener);

}  // namespace timersim
