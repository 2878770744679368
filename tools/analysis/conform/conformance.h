// The verdict on a system, clause by clause. docs/conformance.md says what each verdict means.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tools/analysis/conform/log.h"
#include "tools/analysis/conform/suite.h"

namespace timersim {

// A clause with several files gets the last of these that any of them has.
enum class Compliance : uint8_t { unsupported, conforms, could_not_tell, violates };

std::string_view name_of(Compliance compliance);

struct ClauseVerdict {
  Compliance compliance = Compliance::unsupported;
  const SuiteFile* file = nullptr;  // The one that decided it.
  std::string c_file;               // As it was named in the log.
  size_t line = 0;                  // Of the scenario, or 0.
  std::string seen;
};

struct Conformance {
  int count(Compliance compliance) const;
  bool is_cut_short() const { return lost > 0; }

  std::string system;
  std::vector<ClauseVerdict> clauses;  // The same clauses for every log, in the table's order.
  std::string profile;                 // A profile file with the answers to the open points.
  Duration tolerance;
  size_t results = 0;  // In the log, of the suite's files.
  size_t lost = 0;     // Results that the log announces, and does not have.
};

Conformance judge_log(const Log& log, const std::string& system);

}  // namespace timersim
