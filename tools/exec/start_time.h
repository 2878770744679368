// The date at which a run starts.
#pragma once

#include <optional>
#include <string>

#include "sim/time.h"

namespace timersim::exec {

// Reads "now", "@SECONDS", or ISO 8601: a date, which may have a time of day, which may have an
// offset from UTC. Without an offset it is local time. Gives the time since 1970, or nothing unless
// it is a true date before 2200.
std::optional<Duration> parse_start_time(const std::string& text);

}  // namespace timersim::exec
