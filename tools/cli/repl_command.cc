#include "tools/cli/command.h"

namespace timersim {

Command repl_command() {
  const auto refuse = [](const Arguments&, Console&) -> ExitCode {
    throw UsageError{"this build has no such command"};
  };
  return {"repl", "", "type calls and see what they do", {}, "  timersim repl\n", refuse};
}

}  // namespace timersim
