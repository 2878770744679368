// What /proc says of a thread. A thread or file that is gone gives an empty answer.
#pragma once

#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/types.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace timersim::exec {

// "/proc/THREAD/NAME", and "/proc/THREAD/fd/FILE".
std::string proc_path(pid_t thread, std::string_view name);
std::string descriptor_path(pid_t thread, int file);

using FileId = std::pair<dev_t, ino_t>;
inline FileId id_of(const struct stat& file) { return {file.st_dev, file.st_ino}; }

// 'R' for running, 'S' for asleep, 'Z' for ended, and so on.
char state_of(pid_t thread);
std::string command_of(pid_t thread);
std::string executable_of(pid_t thread);
uid_t real_user_of(pid_t thread);
struct InheritedSignals {
  uint64_t blocked;
  uint64_t ignored;
};
InheritedSignals signals_of(pid_t thread);

int size_of_descriptor_table(pid_t thread);
std::vector<int> open_descriptors(pid_t thread);
// A path, or a word such as "pipe:[1234]".
std::string name_of_descriptor(pid_t thread, int file);
// The number after `label` on each line of the descriptor's fdinfo that starts with it.
std::vector<int> descriptor_facts(pid_t thread, int file, std::string_view label);

// What all of the process's pidfds are, on a kernel that tells them apart.
FileId pidfd_id_of(pid_t process);

// Owns a descriptor of the tracer's.
class OwnFile {
 public:
  // A copy of one of a process's descriptors. It is not open if there is none.
  OwnFile(pid_t process, int file);
  OwnFile(const OwnFile&) = delete;
  OwnFile& operator=(const OwnFile&) = delete;
  ~OwnFile();

  bool is_open() const { return number_ >= 0; }
  int number() const { return number_; }
  // As F_GETFL gives them.
  int flags() const;
  bool is_readable() const { return is_ready_for(POLLIN); }
  bool is_writable() const { return is_ready_for(POLLOUT); }
  // Zero if it is not a socket.
  template <typename T = int>
  T option(int level, int name) const {
    T value{};
    socklen_t size = sizeof value;
    getsockopt(number_, level, name, &value, &size);
    return value;
  }

 private:
  bool is_ready_for(short events) const;

  int number_;
};

}  // namespace timersim::exec
