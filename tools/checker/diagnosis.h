// Says why a run is stuck or endless, from the state of the kernel.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kernel/snapshot.h"
#include "tools/checker/names.h"

namespace timersim {

// Why nothing will happen to `thread`, or to any if none is given. `awaited` may be empty.
std::vector<std::string> why_nothing_comes(const Snapshot& state, const Names& names,
                                           const SignalTable& signals, std::optional<Tid> thread,
                                           SignalSet awaited);

// What has been using up the steps.
std::vector<std::string> what_keeps_running(const Snapshot& state, const Names& names);

// Why the descriptors that the thread's call waits on stay unreadable. Empty for other calls.
std::vector<std::string> why_nothing_is_ready(const Snapshot& state, const Names& names, Tid thread,
                                              const Call& call);

}  // namespace timersim
