// `profiles`: the systems that the model can follow.
#pragma once

#include <optional>
#include <ostream>
#include <string>

#include "kernel/profile.h"
#include "tools/commands/status.h"

namespace timersim {

struct ProfilesOptions {
  std::optional<std::string> name;  // Show this profile's rules, not the list of profiles.
  bool markdown = false;            // Show a table of how all the profiles differ.
};

// Throws UsageError for an unknown name, or a name together with `markdown`.
void show_profiles(const ProfilesOptions& options, std::ostream& out);

// Takes any letter case. Throws UsageError, with a suggestion, if there is no such profile.
const Profile& profile_named(const std::string& name);

}  // namespace timersim
