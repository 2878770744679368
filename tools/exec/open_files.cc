#include "tools/exec/open_files.h"

#include <fcntl.h>
#include <sys/sysmacros.h>

#include "tools/exec/world.h"

namespace timersim::exec {
namespace {

// Linux's device numbers are fixed.
OpenFile::Kind kind_of_device(dev_t device) {
  using enum OpenFile::Kind;
  if (device == makedev(1, 3) || device == makedev(1, 5)) return bottomless;
  if (device == makedev(1, 8) || device == makedev(1, 9)) return OpenFile::Kind::random;
  if (device == makedev(5, 2)) return pty_master;
  return major(device) >= 136 && major(device) <= 143 ? pty_slave : other;
}

OpenFile::Kind kind_of(const struct stat& file, const std::string& name) {
  using Kind = OpenFile::Kind;
  if (S_ISCHR(file.st_mode)) return kind_of_device(file.st_rdev);
  if (S_ISFIFO(file.st_mode)) return Kind::pipe;
  if (S_ISSOCK(file.st_mode)) return Kind::socket;
  if (name == "anon_inode:[eventpoll]") return Kind::epoll;
  return name.starts_with('/') ? Kind::stored : Kind::other;
}

}  // namespace

OpenFile* file_at(const Thread& thread, int descriptor) {
  OpenFiles& files = *thread.files;
  if (const auto found = files.find(descriptor); found != files.end()) return &found->second;
  struct stat file = {};
  if (stat(descriptor_path(thread.tracee.id(), descriptor).c_str(), &file) != 0) return nullptr;
  const std::string name = name_of_descriptor(thread.tracee.id(), descriptor);
  return &(files[descriptor] = {kind_of(file, name), id_of(file), name});
}

std::optional<FileId> find_file(const Thread& thread, int folder, const std::string& path,
                                bool follows_link) {
  const pid_t id = thread.tracee.id();
  const std::string start = path.starts_with('/') ? proc_path(id, "root")
                            : folder == AT_FDCWD  ? proc_path(id, "cwd")
                                                  : descriptor_path(id, folder);
  const std::string whole = path.empty() ? start : start + "/" + path;
  struct stat file = {};
  const int flags = follows_link || path.empty() ? 0 : AT_SYMLINK_NOFOLLOW;
  if (fstatat(AT_FDCWD, whole.c_str(), &file, flags) != 0) return std::nullopt;
  return id_of(file);
}

}  // namespace timersim::exec
