// All that a program could see of a run, in a form that can be held against another run's.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tools/checker/checker.h"
#include "tools/language/scenario.h"

namespace timersim {

using SetLimits = std::function<void(Scenario&)>;

// One return of a call, or one event of a thread.
struct Happening {
  // Identifies the same happening in different runs.
  struct Key {
    size_t line = 0;  // 0 for an event.
    std::string subject;
    int64_t earlier = 0;  // How often it came before.

    // "alarm(3)", "event of main, number 2"
    std::string name() const;
    friend auto operator<=>(const Key&, const Key&) = default;
  };
  // A part at a time: "0", "value=1s", "@2s". Empty if nothing happened.
  using Cell = std::vector<std::string>;

  struct Part {
    std::optional<Number> time;  // In nanoseconds, if it is one.
    // Set if few programs would look at this field: a signal's code, or a value that is only the
    // timer's id.
    std::optional<Field> incidental;
  };

  static bool is_one(const Observation& observation) {
    return std::holds_alternative<CallReturned>(observation) ||
           std::holds_alternative<ThreadEvent>(observation);
  }

  Cell cell;
  std::vector<Part> parts;  // What each of those is.
  Instant time;
  size_t order = 0;                // Among the run's happenings, from 0.
  bool has_unread_fields = false;  // The call failed, and its line expects none.

  friend bool operator==(const Happening& a, const Happening& b) { return a.cell == b.cell; }
};

struct ObservedRun {
  // Null if it did not happen.
  const Happening* find(const Happening::Key& key) const;
  Happening::Cell cell(const Happening::Key& key) const;

  std::map<Happening::Key, Happening> happenings;
  Duration tick;  // The file may have set its own.
  bool cut_short = false;
};

// Adds the happenings of a run of the scenario to `run`.
std::unique_ptr<RunListener> make_observer(const Scenario& scenario, ObservedRun& run);

// No wrong expectation stops the run. Gives nothing if the file does not parse on this profile,
// as when its tick makes a time inexact.
std::optional<ObservedRun> observe_run(const Source& source, const Profile& profile,
                                       const SetLimits& set_limits);

}  // namespace timersim
