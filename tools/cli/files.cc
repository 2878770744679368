#include "tools/cli/files.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "tools/cli/command.h"
#include "tools/cli/held_signals.h"
#include "tools/cli/profile_files.h"
#include "tools/language/spelling.h"

namespace timersim {
namespace {

namespace fs = std::filesystem;

std::string last_error() { return std::generic_category().message(errno); }

// Links to folders are not followed, so there can be no loop. A pipe is left out: it might never
// end.
void add_folder(const fs::path& folder, bool (*is_wanted)(const fs::path&),
                std::vector<std::string>& files) {
  std::error_code error;
  std::vector<fs::directory_entry> entries;
  for (fs::directory_iterator next(folder, error); !error && next != fs::directory_iterator();
       next.increment(error)) {
    entries.push_back(*next);
  }
  if (error) files.push_back(folder);  // Reading it will say what is wrong.
  std::ranges::sort(entries);
  for (const fs::directory_entry& entry : entries) {
    if (entry.path().filename().string().starts_with('.')) continue;
    if (entry.is_directory(error)) {
      if (!entry.is_symlink(error)) add_folder(entry.path(), is_wanted, files);
    } else if (is_wanted(entry.path()) && !entry.is_other(error)) {
      files.push_back(entry.path());
    }
  }
}

bool is_scenario_file(const fs::path& path) {
  return same_word(path.extension().string(), ".tsim");
}

// Stops soon after the limit on a file's size, so that an endless input ends too.
tl::expected<std::string, std::string> read_all(std::istream& in, size_t likely_size) {
  std::string bytes;
  bytes.reserve(std::min(likely_size, kMaxFileBytes));
  std::array<char, 1 << 16> chunk;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  while (in && bytes.size() <= kMaxFileBytes) {
    in.read(chunk.data(), chunk.size());
    bytes.append(chunk.data(), in.gcount());
  }
  if (!in.eof() && bytes.size() <= kMaxFileBytes) return tl::unexpected(last_error());
  return bytes;
}

bool write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0) return false;
    bytes.remove_prefix(written);
  }
  return true;
}

}  // namespace

std::vector<std::string> find_scenarios(const std::vector<std::string>& paths) {
  if (paths.empty())
    throw UsageError{"give a scenario file, a folder of them, or - for standard input"};
  if (std::ranges::count(paths, kStandardInput) > 1) throw UsageError{"'-' can be given only once"};
  std::vector<std::string> files;
  for (const std::string& path : paths) {
    std::error_code not_a_folder;
    const bool is_folder = path != kStandardInput && fs::is_directory(path, not_a_folder);
    is_folder ? add_folder(path, is_scenario_file, files) : files.push_back(path);
  }
  if (files.empty())
    throw UsageError{"no scenario found: there is no .tsim file in " + paths.front()};
  return files;
}

tl::expected<Document, Diagnostic> read_document(const std::string& path,
                                                 std::istream& standard_input) {
  const bool is_piped = path == kStandardInput;
  const std::string name = is_piped ? "<stdin>" : path;
  std::ifstream file;
  if (!is_piped) file.open(path, std::ios::binary);
  if (!is_piped && !file) return tl::unexpected(unreadable(name, last_error()));
  std::error_code no_size;
  const size_t size = is_piped ? 0 : fs::file_size(path, no_size);
  auto bytes = read_all(is_piped ? standard_input : file, no_size ? 0 : size);
  if (!bytes) return tl::unexpected(unreadable(name, bytes.error()));
  return decode_document(name, std::move(*bytes), profile_files_beside(is_piped ? "" : path));
}

std::vector<std::string> files_below(const std::string& folder) {
  const auto is_wanted = [](const fs::path& path) {
    return path.filename() != "Thumbs.db" && path.filename() != "desktop.ini";
  };
  std::vector<std::string> files;
  add_folder(folder, is_wanted, files);
  return files;
}

tl::expected<void, Diagnostic> write_file(const std::string& path, const std::string& bytes) {
  std::error_code left_to_the_write;
  fs::create_directories(fs::path(path).parent_path(), left_to_the_write);
  std::ofstream out(path, std::ios::binary);
  if (out << bytes << std::flush) return {};
  return tl::unexpected(Diagnostic::about(path, "cannot write this file: " + last_error()));
}

std::vector<std::string> list_folder(const std::string& folder) {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); entry != fs::directory_iterator();
       entry.increment(error)) {
    names.push_back(entry->path().filename().string() + (entry->is_directory(error) ? "/" : ""));
  }
  return names;
}

tl::expected<void, Diagnostic> replace_file(const std::string& path, const std::string& bytes) {
  const auto refuse = [&](const std::string& why) {
    return tl::unexpected(
        Diagnostic::about(path, "cannot update this file, so it is unchanged: " + why));
  };
  std::error_code error;
  const fs::path target = fs::canonical(path, error);
  if (error) return refuse(error.message());
  struct stat old = {};
  if (stat(target.c_str(), &old) != 0 || access(target.c_str(), W_OK) != 0)
    return refuse(last_error());
  if (!S_ISREG(old.st_mode)) return refuse("it is not a regular file");

  const HeldSignals held;  // So that no temporary file is left behind.
  std::string temporary = target.parent_path() / ".timersim-XXXXXX";
  const int file = mkstemp(temporary.data());
  if (file < 0) return refuse(last_error());
  // Only root can give a file away, and for anyone else there is no harm in failing.
  [[maybe_unused]] const int owned = fchown(file, old.st_uid, old.st_gid);
  const bool replaced = write_all(file, bytes) && fchmod(file, old.st_mode & ~S_IFMT) == 0 &&
                        fsync(file) == 0 && rename(temporary.c_str(), target.c_str()) == 0;
  const std::string why = last_error();
  close(file);
  if (replaced) return {};
  unlink(temporary.c_str());
  return refuse(why);
}

}  // namespace timersim
