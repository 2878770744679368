// A call's name and arguments, as the table of calls declares them.
#pragma once

#include "tools/language/list_store.h"
#include "tools/language/value_parser.h"

namespace timersim {

// Up to and including the closing parenthesis, into a new call.
void parse_invocation(const ParseContext& in, ListStore& lists, Call& call);

}  // namespace timersim
