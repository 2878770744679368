// `conform`: the verdict on a system, from what the exported suite printed there.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "tools/commands/status.h"
#include "tools/views/export/export.h"
#include "tools/views/style.h"

namespace timersim {

// What `export scenarios/conformance` writes.
std::vector<TextFile> export_suite();

// The first is the default.
const std::vector<std::string>& conform_formats();

// Each log's name stands for its system. Fails if a clause is violated or a log is cut short.
OrMistakes<ExitCode> conform(const std::vector<TextFile>& logs, const std::string& format,
                             Style style, std::ostream& out);

}  // namespace timersim
