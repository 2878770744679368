// `fuzz`: runs generated scenarios on a real kernel, and shrinks those on which it disagrees with
// the model.
#pragma once

#include <cstdint>
#include <functional>
#include <ostream>

#include "tools/commands/real/real_kernel.h"
#include "tools/views/style.h"

namespace timersim {

// A scenario's length grows with the tolerance, so the host's is shorter here than for `run`.
inline constexpr Duration kHostFuzzTolerance = 8_ms;
// With races, calls follow a fork or an exec at once, and those take a guest a millisecond each.
inline constexpr Duration kGuestToleranceWithRaces = 4_ms;

struct FuzzOptions {
  RealOptions real;
  uint64_t first_seed = 1;
  uint64_t count = 100;
  int64_t most_to_shrink = 3;
  bool has_races = false;  // A kernel then agrees if it has any outcome that `explore` finds.
  Style style;
  std::function<void(const Source&)> save;  // Is given each scenario that disagrees.
};

// Fails if a scenario disagrees, or if none could be run. Throws UsageError if the kernel cannot be
// used at all.
ExitCode fuzz(FuzzOptions options, std::ostream& out, std::ostream& progress);

}  // namespace timersim
