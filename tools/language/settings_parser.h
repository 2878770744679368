// The lines before the first statement, which say what system the file runs on.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tools/language/value_parser.h"

namespace timersim {

bool is_setting(const Tokens& tokens);

// `quiz TOPIC SEED` makes a file a sheet to be marked. The word is not reserved.
struct QuizSetting {
  Token topic;
  int64_t seed;
};
bool is_quiz_setting(const Tokens& tokens);
// Its index, if it stands above every call. Lines above it that are not settings are the sheet's
// heading, such as a student's name.
std::optional<size_t> find_quiz_line(const Source& source);
// From just after the word `quiz`.
QuizSetting parse_quiz_setting(const ParseContext& in);

// The names and paths on a `profile` line, from just after that word.
std::vector<const Profile*> parse_profile_names(Tokens& tokens);

// Applies one setting line to a scenario. `given` has the settings seen so far.
void parse_setting_line(const ParseContext& in, Scenario& scenario, std::set<std::string>& given);

// `on` or `off`, or another such pair. True for the first.
bool parse_either(Tokens& tokens, const std::string& first, const std::string& second);

// For a message: "unknown profile 'x'; did you mean ...", and the same for a clause.
std::string unknown_profile(std::string_view name);
std::string unknown_clause(std::string_view id);

}  // namespace timersim
