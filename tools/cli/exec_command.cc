#include "tools/cli/command.h"

namespace timersim {

Command exec_command() {
  const auto refuse = [](const Arguments&, Console&) -> ExitCode {
    throw UsageError{"this build has no such command"};
  };
  return {"exec", "", "run a real program on the model's timers", {}, "  timersim exec\n", refuse};
}

}  // namespace timersim
