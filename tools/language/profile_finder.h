// From what a user wrote, a built-in profile's name or the path of a profile file, to the profile.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tl/expected.hpp>
#include <utility>
#include <vector>

#include "tools/language/profile_file.h"

namespace timersim {

struct ProfileError {
  std::string message;  // In one line.
  // Set if a file was read, and is wrong.
  std::optional<Source> file;
  std::vector<Mistake> mistakes;
};

// The core reads no files, so a front end that has some supplies a Reader. Each file is read once,
// and its profile lives as long as the finder. It is for one thread at a time.
class ProfileFinder {
 public:
  struct File {
    Source source;
    std::string full_path;  // Leads to it from any folder.
  };
  // Gives the file, or the reason why it cannot be read.
  using Reader = std::function<tl::expected<File, std::string>(const std::string& path)>;

  // Knows only the built-in profiles.
  ProfileFinder() = default;
  explicit ProfileFinder(Reader read) : read_(std::move(read)) {}

  // A built-in name, in any letter case, goes before a file of that name.
  tl::expected<const Profile*, ProfileError> find(std::string_view name_or_path);

  // What stands for a profile that find() gave, on the `profile` line of a scenario in any folder.
  std::string word_for(const Profile& profile) const;
  // The files read so far, wrong ones too, by the path that was asked for.
  const std::map<std::string, File>& files() const { return files_; }

 private:
  Reader read_;
  std::map<std::string, File> files_;
  std::map<std::string, OwnedProfile> profiles_;
};

}  // namespace timersim
