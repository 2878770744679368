#include "tools/cli/command.h"
#include "tools/cli/platform/exec.h"

namespace timersim {

Command exec_command() {
  return {
      "exec",
      "-- PROGRAM [ARGUMENT...]",
      "run a real program on the model's clocks and timers",
      {
          {"profile", "NAME", "the version of Linux to follow"},
          {"user", "USER", "normal (the default), or root, who may set the model's clock"},
          {"start", "TIME", "the date at the start: now, @SECONDS, or as in 2038-01-19T03:14:00Z"},
          {"closed", "", "nothing comes from outside the run, so time never waits for it"},
          {"seed", "N", "serve the program's random bytes from this seed"},
          {"cpu-time", "RULE", "measured (the default), or counted, where only calls take time"},
          {"explore", "", "run it many times, to find a schedule under which it ends differently"},
          {"runs", "N", "with --explore: at most N runs (default: 3000, or 8 seconds)"},
          {"delay", "TIME", "with --explore: the most delay in one run (default: any)"},
          {"compare-output", "", "with --explore: different output is also a difference"},
          {"jobs,j", "N", "with --explore: this many runs at once (default: one for each CPU)"},
          {"schedule", "TOKEN", "replay a schedule that --explore has found"},
          {"trace", "FILE", "write what happens to this file"},
          {"format", "FORMAT",
           "text, json, timeline, svg, html or perfetto (default: by extension)"},
          {"explain", "", "say in the trace why each step happens"},
          {"width", "N", "fit the trace to this many columns"},
      },
      "  timersim exec -- timeout 1h sleep 2h\n"
      "  timersim exec --closed --start 2038-01-19T03:14:00Z -- ./server-test\n"
      "  timersim exec --profile linux-6.1 --trace run.html -- ./homework\n"
      "  timersim exec --explore -- ./homework\n",
      exec_program,
  };
}

}  // namespace timersim
