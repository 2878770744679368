// The settings that pin down one run of those that a system allows. Their words are not reserved.
//
//   rule signal_after_set = withdrawn
//   choice @0 after 2 calls: hold main 1s
#pragma once

#include <string>

#include "tools/language/value_parser.h"

namespace timersim {

bool is_choice_setting(const Tokens& tokens);

// These start just after the first word.
void parse_rule_setting(const ParseContext& in, Scenario& scenario);
void parse_choice_setting(const ParseContext& in, Scenario& scenario);

// The line that parses to it.
std::string format_choice(const ChoiceSetting& choice);

}  // namespace timersim
