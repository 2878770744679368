// What a call or an event gave, in the terms in which files expect it.
#pragma once

#include <boost/container/static_vector.hpp>
#include <optional>
#include <span>
#include <string>

#include "tools/checker/names.h"
#include "tools/language/scenario.h"

namespace timersim {

struct FieldValue {
  Field field;
  Number value;
};

struct Outcome {
  static Outcome of_signal(const SignalInfo& info);

  void add(Field field, Number value) { fields.push_back({field, value}); }
  std::optional<Number> find(Field field) const;

  int error = 0;
  Number result = 0;                                      // If there is no error.
  boost::container::static_vector<FieldValue, 4> fields;  // Those that were written.
  Duration clock_start;                                   // For a reading.
  std::span<const Argument> watched;                      // What the bits of `ready` stand for.
};

// Compares outcomes with patterns and writes them as text, for one process of a run.
class OutcomeReader {
 public:
  OutcomeReader(const Scenario& scenario, const Names& names, Pid process)
      : scenario_(scenario), names_(names), process_(process) {}

  // A pattern that was not written matches every value, and every result but an error.
  bool matches(const Pattern& pattern, Number value, Duration clock_start = {}) const;
  // A time may be late by the scenario's tolerance, and never early.
  bool matches_time(const Pattern& pattern, Instant time) const;
  bool matches_result(const Call& call, const Outcome& outcome) const;
  bool matches(const FieldPattern& pattern, const Outcome& outcome) const;

  std::string result_text(const Call& call, const Outcome& outcome) const;
  std::string value_text(FieldValue field, const Outcome& outcome) const;
  // " {value=1s, interval=0}", or nothing if there are no fields.
  std::string fields_text(const Outcome& outcome) const;

 private:
  bool matches(const Alternative& alternative, Number value, Duration clock_start) const;
  // Whether a value from `least` to `most` would match.
  bool matches_between(const Pattern& pattern, Number least, Number most,
                       Duration clock_start) const;
  // It may be off by the tolerance, either way, but zero means zero.
  bool matches_time_left(const Pattern& pattern, Number value) const;
  std::string ready_text(Number places, std::span<const Argument> watched) const;

  const Scenario& scenario_;
  const Names& names_;
  Pid process_;
};

}  // namespace timersim
