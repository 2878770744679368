// Who serves which system call. Each family has a file of its own.
#pragma once

#include <vector>

#include "tools/exec/call.h"

namespace timersim::exec {

struct Service {
  int number;
  Reply (*serve)(Call&);
};
using Services = std::vector<Service>;

Services clock_services();
Services timer_services();
Services signal_services();
Services process_services();
Services child_services();
Services stand_in_services();
Services timeout_services();

// A call that no family has goes to the real kernel.
Reply serve(Call& call);

}  // namespace timersim::exec
