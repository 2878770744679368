#include "tools/commands/profiles.h"

#include "tools/commands/document.h"
#include "tools/views/profile_view.h"

namespace timersim {

void show_profiles(const ProfilesOptions& options, std::ostream& out) {
  if (options.markdown) {
    if (options.name) throw UsageError{"the markdown table is of all profiles: name none"};
    write_differences_page(out);
  } else if (options.as_file) {
    if (!options.name) throw UsageError{"name the profile to write as a file"};
    out << write_profile_file(profile_named(*options.name, *options.profiles));
  } else if (options.name) {
    write_profile(out, profile_named(*options.name, *options.profiles));
  } else {
    write_profile_list(out);
  }
}

const Profile& profile_named(const std::string& name) {
  ProfileFinder built_in;
  return profile_named(name, built_in);
}

const Profile& profile_named(const std::string& name_or_path, ProfileFinder& finder) {
  const auto profile = finder.find(name_or_path);
  if (profile) return **profile;
  const auto& [message, file, mistakes] = profile.error();
  throw UsageError{message, file ? describe_mistakes(*file, mistakes) : std::vector<Diagnostic>()};
}

}  // namespace timersim
