// Replaces exec.cc on platforms other than Linux x86-64.
#include "tools/cli/platform/exec.h"

namespace timersim {

ExitCode exec_program(const Arguments& /*arguments*/, Console& /*console*/) {
  throw UsageError{"this build of timersim has no exec command: that needs Linux on x86-64"};
}

}  // namespace timersim
