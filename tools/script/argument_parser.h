// A call's name and arguments, as the table of calls declares them.
#pragma once

#include "tools/script/value_parser.h"

namespace timersim {

// Up to and including the closing parenthesis.
Call parse_invocation(ParseContext in);

}  // namespace timersim
