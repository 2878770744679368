// Writes arguments and expectations as C, and notes what they need of the target and the header.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "tools/language/scenario.h"

namespace timersim {

// What the C that has been written so far relies on.
struct Needs {
  // Turns on a part of timersim.h.
  void use(const std::string& part) { parts["TS_" + part] = "1"; }
  bool uses(const std::string& part) const { return parts.contains("TS_" + part); }
  void on_linux(std::string_view what);
  void constant(const std::string& name);
  void posix_option(const std::string& name);

  std::map<std::string, std::string> parts;
  std::map<std::string, std::string> skips;  // A condition of the preprocessor, and what it means.
  std::set<std::string> headers;
  SignalSet signals;  // Those that the scenario can notice.
  bool sets_clock = false;
};

class CValues {
 public:
  CValues(const Scenario& scenario, Needs& needs) : scenario_(scenario), needs_(needs) {}

  // The enumerator for a name, which can clash with no keyword or library name.
  std::string name(NameId id) const;
  std::string signal(Number number);
  std::string signal_list(SignalSet set);
  // A pointer to the set.
  std::string signal_set(SignalSet set);
  std::string constant(Type type, int64_t number);
  std::string flags(CallId call, int64_t bits);
  std::string clock(const Argument& argument);
  std::string timer(const Operand& operand);
  std::string file(const Operand& operand);
  std::string payload(int64_t value);
  // NULL or BADPTR, hidden from the compiler.
  std::string pointer(Pointer kind);
  // An initialiser. `start` and `now` are readings of `clock`.
  static std::string time(const TimeArgument& time, bool in_microseconds, const std::string& clock);
  // A ts_choice. Readings become offsets from `clock_start`.
  std::string choice(const Pattern& pattern, Type type, Duration clock_start = {});

 private:
  std::string value(Number number, Type type);

  const Scenario& scenario_;
  Needs& needs_;
};

}  // namespace timersim
