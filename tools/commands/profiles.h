// `profiles`: the systems that the model can follow.
#pragma once

#include <memory>
#include <optional>
#include <ostream>
#include <string>

#include "kernel/profile.h"
#include "tools/commands/status.h"
#include "tools/language/profile_finder.h"

namespace timersim {

struct ProfilesOptions {
  std::optional<std::string> name;  // Show this profile's rules, not the list of profiles.
  bool markdown = false;            // Show a table of how all the profiles differ.
  bool as_file = false;             // Show the named profile as a profile file.
  std::shared_ptr<ProfileFinder> profiles = std::make_shared<ProfileFinder>();
};

// Throws UsageError for an unknown name, or one that does not go with the format.
void show_profiles(const ProfilesOptions& options, std::ostream& out);

// Takes any letter case. Throws UsageError, with a suggestion, if there is no such profile.
const Profile& profile_named(const std::string& name);
// The same, for a name or the path of a profile file.
const Profile& profile_named(const std::string& name_or_path, ProfileFinder& finder);

}  // namespace timersim
