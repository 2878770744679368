// `trace` on the model.
#pragma once

#include <ostream>

#include "tools/commands/run_limits.h"
#include "tools/commands/status.h"
#include "tools/views/trace_writer.h"

namespace timersim {

struct TraceCommandOptions {
  const Profile* profile = nullptr;  // If null, the first that the file names.
  RunLimits limits;
  TraceOptions view;
};

// Checks no expectation, so it fails only if the run reaches a limit.
OrMistakes<ExitCode> trace_source(const Source& source, const TraceCommandOptions& options,
                                  std::ostream& out);

}  // namespace timersim
