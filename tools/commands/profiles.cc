#include "tools/commands/profiles.h"

#include "tools/language/settings_parser.h"
#include "tools/language/spelling.h"
#include "tools/views/profile_view.h"

namespace timersim {

void show_profiles(const ProfilesOptions& options, std::ostream& out) {
  if (options.markdown) {
    if (options.name) throw UsageError{"the markdown table is of all profiles: name none"};
    write_differences_page(out);
  } else if (options.name) {
    write_profile(out, profile_named(*options.name));
  } else {
    write_profile_list(out);
  }
}

const Profile& profile_named(const std::string& name) {
  if (const Profile* profile = find_profile(to_lower(name))) return *profile;
  throw UsageError{unknown_profile(name)};
}

}  // namespace timersim
