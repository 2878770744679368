#include "tools/cli/command.h"

namespace timersim {

Command quiz_command() {
  const auto refuse = [](const Arguments&, Console&) -> ExitCode {
    throw UsageError{"this build has no such command"};
  };
  return {"quiz", "", "make up a problem whose results are to be predicted", {}, "  timersim quiz\n", refuse};
}

}  // namespace timersim
