// Writes one call as C: its arguments, the call through the C library, and its checks.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tools/views/export/c_values.h"

namespace timersim {

using Lines = std::vector<std::string>;

struct CallWriting {
  const Scenario& scenario;
  Needs& needs;
  bool scripted;  // False in a handler.
  // The names of the C functions for a signal's handler and for a SIGEV_THREAD timer's.
  std::function<std::string(Handler)> signal_function;
  std::function<std::string(Handler, const Call&)> thread_function;
};

// Throws Mistake if C cannot say it faithfully.
Lines write_call(const Call& call, const CallWriting& context);

// Whether the C library may crash on one of the call's arguments.
bool has_bad_pointer(const Call& call);

// Checks a field of the signal in c->event.
std::string write_signal_check(const FieldPattern& pattern, bool of_callback, CValues& values,
                               Needs& needs);

}  // namespace timersim
