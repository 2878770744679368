#include <fstream>

#include "tools/cli/command.h"
#include "tools/cli/real_options.h"
#include "tools/commands/real/fuzz.h"

namespace timersim {
namespace {

void save_in_current_folder(const Source& source) {
  if (!(std::ofstream(source.name()) << source.text() << std::flush)) {
    throw UsageError{"cannot write " + source.name() + " in the current folder"};
  }
}

ExitCode run_fuzzer(const Arguments& arguments, Console& console) {
  if (!arguments.operands.empty()) throw UsageError{"fuzz takes only options"};
  const bool on_host = arguments.choice("on", {"host", "qemu"}) == "host";
  const Duration in_guest = arguments.has("races") ? kGuestToleranceWithRaces : kGuestTolerance;
  FuzzOptions options{.real = real_options(arguments, on_host ? kHostFuzzTolerance : in_guest),
                      .has_races = arguments.has("races"),
                      .style = console.style,
                      .save = save_in_current_folder};
  options.first_seed = arguments.whole_number("seed").value_or(options.first_seed);
  options.count = arguments.positive_number("count").value_or(options.count);
  options.most_to_shrink = arguments.whole_number("shrink").value_or(options.most_to_shrink);
  return fuzz(options, console.out, console.err);
}

}  // namespace

Command fuzz_command() {
  return {
      "fuzz",
      "",
      "run random scenarios on the model and a real kernel, and save those that differ",
      {
          {"on", "MACHINE", "host (this kernel, the default) or qemu"},
          kKernelOption,
          {"profile", "NAME", "the model to use (default: the kernel's own)"},
          {"seed", "N", "the first scenario's seed; the others count up from it (default: 1)"},
          {"count", "N", "how many scenarios (default: 100)"},
          {"races", "", "generate races, and accept any outcome that explore finds"},
          {"shrink", "N", "reduce the first N that differ to their shortest form (default: 3)"},
          {"tolerance", "TIME",
           "how late the kernel may be (host 8ms, qemu 1ms, or 4ms with races)"},
      },
      "  timersim fuzz --on host --seed 1 --count 20\n"
      "  timersim fuzz --on qemu --kernel bzImage --races\n",
      run_fuzzer,
  };
}

}  // namespace timersim
