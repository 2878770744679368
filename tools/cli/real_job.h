// What is done with one scenario on the kernel that this program is running on, be that the host's
// or a guest's.
#pragma once

#include <string>

#include "tools/machines/host/host.h"
#include "tools/views/report.h"
#include "tools/views/trace_writer.h"

namespace timersim {

struct RealJob {
  enum class Kind : uint8_t { check, update, trace };

  Kind kind = Kind::check;
  const Profile* profile = nullptr;  // Take the kernel to be this, and run every file on it.
  Duration tolerance;
  TraceOptions trace;
};

struct RealResult : RunResult {
  std::string output;  // The trace, or the text of a file that is to be updated.
};

RealResult do_real_job(const RealJob& job, const Source& source, const RunningKernel& kernel);

}  // namespace timersim
