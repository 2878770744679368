#include "tools/cli/profile_files.h"

#include <filesystem>
#include <sstream>

#include "tools/cli/files.h"

namespace timersim {
namespace {

tl::expected<ProfileFinder::File, std::string> read_profile_file(
    const std::filesystem::path& path) {
  if (path == kStandardInput) return tl::unexpected<std::string>("it cannot be standard input");
  std::istringstream nothing;
  const auto document = read_document(path, nothing);
  if (!document) {
    const std::string& message = document.error().message;
    return tl::unexpected(message.substr(unreadable("", "").message.size()));
  }
  std::error_code ignored;
  return ProfileFinder::File{document->source, std::filesystem::absolute(path, ignored)};
}

}  // namespace

std::shared_ptr<ProfileFinder> profile_files_of_command_line() {
  return std::make_shared<ProfileFinder>(read_profile_file);
}

std::shared_ptr<ProfileFinder> profile_files_beside(const std::string& file) {
  return std::make_shared<ProfileFinder>(
      [file](const std::string& written) -> tl::expected<ProfileFinder::File, std::string> {
        const auto path = std::filesystem::path(file).parent_path() / written;
        std::error_code ignored;
        if (is_other(status(path, ignored)))
          return tl::unexpected<std::string>("it is not a regular file");
        return read_profile_file(path);
      });
}

}  // namespace timersim
