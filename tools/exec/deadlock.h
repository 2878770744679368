// The report on a program that can never go on.
#pragma once

#include <string>

#include "tools/exec/world.h"

namespace timersim::exec {

// A heading, and a line for each thread that says what it waits for.
std::string describe_deadlock(World& world);

}  // namespace timersim::exec
