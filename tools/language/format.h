// Values as a file writes them. What these give parses back to the same value.
#pragma once

#include <string>

#include "kernel/profile.h"
#include "tools/language/scenario.h"

namespace timersim {

std::string format_integer(Number number);

// Exact, in the largest of s, ms, us and ns that it fills: "0", "1.5s", "250us".
std::string format_duration(Number nanoseconds);
inline std::string format_duration(Duration duration) { return format_duration(duration.ns()); }
inline std::string format_time(Instant time) { return format_duration(time.since_zero()); }

std::string format_signal_set(SignalSet set, const SignalTable& signals);

// A reading is written from `clock_start`, unless that is 0.
std::string format_value(Type type, Number value, const Profile& profile,
                         Duration clock_start = {});

}  // namespace timersim
