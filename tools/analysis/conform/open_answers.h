// How a system answers what the standard leaves open. A file in the suite's open/ accepts every
// outcome, as a choice, and the log says which alternatives held. The model tells which answers to
// the file's rule lead to the same ones.
#pragma once

#include <map>
#include <string>

#include "tools/analysis/conform/suite.h"
#include "tools/analysis/detect/detection.h"

namespace timersim {

// As LogEntry::took, for a run on the model.
std::string alternatives_taken(const Source& source, const Profile& profile);

// From the alternatives that were taken in each file that ran.
Findings find_open_answers(const std::map<const SuiteFile*, std::string>& taken);

}  // namespace timersim
