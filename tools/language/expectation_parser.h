// What a file expects: results, fields and times, each a value, a range or a choice.
#pragma once

#include "tools/language/list_store.h"
#include "tools/language/value_parser.h"

namespace timersim {

// `@TIME`, if it is next.
Pattern parse_time_pattern(const ParseContext& in, ListStore& lists);

// `[= RESULT] [{FIELDS}] [@TIME]`, into a call that has just been parsed.
void parse_call_expectations(const ParseContext& in, ListStore& lists, Call& call);

// What follows the word `expect`.
Expect parse_expect(const ParseContext& in, ListStore& lists);

}  // namespace timersim
