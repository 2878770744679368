// The words that the language gives a meaning to, calls aside. Look-ups take any letter case.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/profile.h"
#include "tools/language/calls.h"
#include "tools/language/error_names.h"

namespace timersim {

// Stands for a constant that the profile's system does not have, so that calls refuse it.
inline constexpr int kUnknownToSystem = 1 << 20;

// The kernel's number for a constant or signal of this type. Signals depend on the profile.
std::optional<int64_t> find_constant(Type type, std::string_view name, const Profile& profile);
// The kernel's number for what a program on that system means by a plain number.
int64_t translate_number(Type type, int64_t number, const Profile& profile);
// The number itself if it has no name.
std::string constant_name(Type type, int64_t number, const Profile& profile);
std::vector<std::string> constant_names(Type type);

const std::vector<std::string>& setting_keywords();
const std::vector<std::string>& statement_keywords();
const std::vector<std::string>& other_keywords();
bool is_setting_keyword(std::string_view word);

// Why a file may not use this word as a name, or nothing if it may.
std::optional<std::string_view> objection_to_name(std::string_view word);

}  // namespace timersim
