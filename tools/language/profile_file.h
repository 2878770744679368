// Profile files: a built-in profile, and the rules in which a system differs from it.
// docs/profile-files.md describes the format.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <tl/expected.hpp>
#include <vector>

#include "kernel/rules.h"
#include "tools/language/source.h"

namespace timersim {

// The profile owns its name, title and sources. A copy of it is valid only while it lives.
using OwnedProfile = std::shared_ptr<const Profile>;

tl::expected<OwnedProfile, std::vector<Mistake>> parse_profile_file(const Source& source);

// The start of a file. An empty name or title is left out.
std::string profile_file_heading(const Profile& base, std::string_view name,
                                 std::string_view title);
// The line that gives a rule the answer, basis and source that it has in `profile`.
std::string profile_file_line(const RuleInfo& rule, const Profile& profile);
// A whole file, in which every rule is written out under its question and possible answers.
std::string write_profile_file(const Profile& profile);

}  // namespace timersim
