// A call's name and arguments, as the table of calls declares them.
#pragma once

#include "tools/script/list_store.h"
#include "tools/script/value_parser.h"

namespace timersim {

// Up to and including the closing parenthesis.
Call parse_invocation(ParseContext in, ListStore& lists);

}  // namespace timersim
