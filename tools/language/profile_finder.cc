#include "tools/language/profile_finder.h"

#include <fmt/format.h>

#include "tools/language/settings_parser.h"

namespace timersim {
namespace {

// As opposed to a misspelt name, such as linux-6.2.
bool looks_like_path(std::string_view word) {
  const size_t dot = word.rfind('.');
  const bool has_extension = dot != std::string_view::npos && dot + 1 < word.size() &&
                             to_lower(word[dot + 1]) >= 'a' && to_lower(word[dot + 1]) <= 'z';
  return has_extension || word.find('/') != std::string_view::npos;
}

}  // namespace

tl::expected<const Profile*, ProfileError> ProfileFinder::find(std::string_view name_or_path) {
  if (const Profile* const built_in = find_profile(to_lower(name_or_path))) return built_in;
  const std::string path(name_or_path);
  if (profiles_.contains(path)) return profiles_.at(path).get();

  if (!files_.contains(path)) {
    auto file = read_ ? read_(path) : tl::unexpected<std::string>("there are no files here");
    if (!file) {
      return tl::unexpected(ProfileError{
          looks_like_path(path)
              ? fmt::format("cannot read the profile file '{}': {}", path, file.error())
              : unknown_profile(path)});
    }
    files_.emplace(path, std::move(*file));
  }
  const Source& source = files_.at(path).source;
  auto parsed = parse_profile_file(source);
  if (parsed) return profiles_.emplace(path, std::move(*parsed)).first->second.get();
  const auto& [where, message] = parsed.error().front();
  const auto [line, column] = source.position_of(where);
  return tl::unexpected(
      ProfileError{fmt::format("{}:{}:{}: {}", source.name(), line, column, message), source,
                   std::move(parsed.error())});
}

std::string ProfileFinder::word_for(const Profile& profile) const {
  for (const auto& [path, owned] : profiles_) {
    if (owned.get() == &profile) return '"' + files_.at(path).full_path + '"';
  }
  return std::string(profile.name);
}

}  // namespace timersim
