// A scenario's calls, made on the running kernel from a process under test.
#pragma once

#include <csignal>

#include "tools/machines/host/board.h"

namespace timersim {

// Puts the outcome into the record.
void make_real_call(const Order& order, Record& record);

SignalInfo details_of(const siginfo_t& info);
// How much of RLIMIT_SIGPENDING the user's processes are using.
int64_t queued_signals_of_user();

}  // namespace timersim
