// The files of scenarios/conformance/, which are built into the program.
#pragma once

#include <string>
#include <vector>

#include "kernel/rules.h"
#include "sim/clause.h"
#include "tools/language/source.h"

namespace timersim {

// Each file holds on every conforming system that is held up by no more than this in all.
inline constexpr Duration kSuiteLateness = 25_ms;

// It either checks a clause or, in open/, asks how the system answers the rule that it is named
// for.
struct SuiteFile {
  std::string path;  // Below the suite's folder.
  std::string stem;  // Its name, with no folder or extension. No two files share one.
  Source source;
  Clause clause;
  const RuleInfo* open_rule = nullptr;
};

// In the order of their paths.
const std::vector<SuiteFile>& conformance_suite();

}  // namespace timersim
