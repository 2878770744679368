// A kernel event in a few words.
#pragma once

#include <string>
#include <string_view>

#include "kernel/profile.h"
#include "sim/trace.h"
#include "tools/views/labels.h"

namespace timersim {

// One word, which is stable: "armed", "handler_returned".
std::string_view name_of(Fact fact);
std::string_view name_of(ThreadChoice choice);

// What goes first or is made late, given the labels of the event's timer, thread and signal.
std::string subject_of_choice(const TraceEvent& event, const std::string& timer,
                              const std::string& thread, const std::string& signal);

// For Fact::clock_refused: "CLOCK_MONOTONIC_RAW", and "it can only be read".
std::string clock_name(const TraceEvent& event, const Profile& profile);
std::string_view why_refused(const TraceEvent& event, const Profile& profile);

// "timer t armed: expires in 100ms, then every 100ms".
std::string describe(const TraceEvent& event, const Labels& labels, const Profile& profile);
std::string describe(const TraceEvent& event, const Names& names, const Profile& profile);

}  // namespace timersim
