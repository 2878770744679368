// A kernel event in a few words.
#pragma once

#include <string>
#include <string_view>

#include "proc/signal_table.h"
#include "sim/trace.h"
#include "tools/views/labels.h"

namespace timersim {

// One word, which is stable: "armed", "handler_returned".
std::string_view name_of(Fact fact);

// "timer t armed: expires in 100ms, then every 100ms".
std::string describe(const TraceEvent& event, const Labels& labels, const SignalTable& signals);
std::string describe(const TraceEvent& event, const Names& names, const SignalTable& signals);

}  // namespace timersim
