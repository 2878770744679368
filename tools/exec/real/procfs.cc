#include "tools/exec/real/procfs.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace timersim::exec {
namespace {

// The number after `label`, on each line that starts with it.
template <typename Number>
std::vector<Number> facts_in(const std::string& path, std::string_view label, int base) {
  std::vector<Number> numbers;
  std::ifstream facts(path);
  for (std::string line; std::getline(facts, line);) {
    if (!line.starts_with(label)) continue;
    numbers.push_back(static_cast<Number>(std::strtoull(&line[label.size()], nullptr, base)));
  }
  return numbers;
}

uint64_t status_fact(pid_t thread, std::string_view label, int base) {
  const auto found = facts_in<uint64_t>(proc_path(thread, "status"), label, base);
  return found.empty() ? 0 : found.front();
}

std::string target_of(const std::string& link) {
  char name[PATH_MAX];
  const ssize_t size = readlink(link.c_str(), name, sizeof name);
  return {name, static_cast<size_t>(size > 0 ? size : 0)};
}

}  // namespace

std::string proc_path(pid_t thread, std::string_view name) {
  return ("/proc/" + std::to_string(thread) + "/").append(name);
}

std::string descriptor_path(pid_t thread, int file) {
  return proc_path(thread, "fd/" + std::to_string(file));
}

// This is asked at every wait, so it does without a stream, and without the process's totals.
char state_of(pid_t thread) {
  const std::string path = proc_path(thread, "task/" + std::to_string(thread) + "/stat");
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  char start[64];
  const ssize_t size = read(file, start, sizeof start);
  close(file);
  // The state follows the command's name, which is in brackets and may hold any text.
  const std::string_view text(start, size > 0 ? size : 0);
  const size_t bracket = text.rfind(')');
  return bracket != std::string_view::npos && bracket + 2 < text.size() ? text[bracket + 2] : '\0';
}

std::string command_of(pid_t thread) {
  std::string name;
  std::getline(std::ifstream(proc_path(thread, "comm")), name);
  return name;
}

std::string executable_of(pid_t thread) { return target_of(proc_path(thread, "exe")); }

uid_t real_user_of(pid_t thread) { return static_cast<uid_t>(status_fact(thread, "Uid:", 10)); }

InheritedSignals signals_of(pid_t thread) {
  return {status_fact(thread, "SigBlk:", 16), status_fact(thread, "SigIgn:", 16)};
}

int size_of_descriptor_table(pid_t thread) {
  return static_cast<int>(status_fact(thread, "FDSize:", 10));
}

std::vector<int> open_descriptors(pid_t thread) {
  std::vector<int> files;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(proc_path(thread, "fd"), ignored)) {
    files.push_back(std::atoi(entry.path().filename().c_str()));
  }
  return files;
}

std::string name_of_descriptor(pid_t thread, int file) {
  return target_of(descriptor_path(thread, file));
}

std::vector<int> descriptor_facts(pid_t thread, int file, std::string_view label) {
  return facts_in<int>(proc_path(thread, "fdinfo/" + std::to_string(file)), label, 10);
}

FileId pidfd_id_of(pid_t process) {
  const auto handle = static_cast<int>(syscall(SYS_pidfd_open, process, 0));
  struct stat file = {};
  fstat(handle, &file);
  close(handle);
  return id_of(file);
}

OwnFile::OwnFile(pid_t process, int file) {
  const auto handle = static_cast<int>(syscall(SYS_pidfd_open, process, 0));
  number_ = static_cast<int>(syscall(SYS_pidfd_getfd, handle, file, 0));
  close(handle);
}

OwnFile::~OwnFile() { close(number_); }

int OwnFile::flags() const { return fcntl(number_, F_GETFL); }

bool OwnFile::is_ready_for(short events) const {
  pollfd state = {number_, events, 0};
  int ready = 0;
  do {
    ready = poll(&state, 1, 0);
  } while (ready < 0 && errno == EINTR);
  return ready != 0;
}

}  // namespace timersim::exec
