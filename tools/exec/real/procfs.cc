#include "tools/exec/real/procfs.h"

#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <climits>
#include <cstdlib>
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

InheritedSignals signals_of(pid_t thread) {
  return {status_fact(thread, "SigBlk:", 16), status_fact(thread, "SigIgn:", 16)};
}

int size_of_descriptor_table(pid_t thread) {
  return static_cast<int>(status_fact(thread, "FDSize:", 10));
}

std::string name_of_descriptor(pid_t thread, int file) {
  char name[PATH_MAX];
  const ssize_t size = readlink(descriptor_path(thread, file).c_str(), name, sizeof name);
  return {name, static_cast<size_t>(size > 0 ? size : 0)};
}

std::vector<int> descriptor_facts(pid_t thread, int file, std::string_view label) {
  return facts_in<int>(proc_path(thread, "fdinfo/" + std::to_string(file)), label, 10);
}

OwnFile::OwnFile(pid_t process, int file) {
  const auto handle = static_cast<int>(syscall(SYS_pidfd_open, process, 0));
  number_ = static_cast<int>(syscall(SYS_pidfd_getfd, handle, file, 0));
  close(handle);
}

OwnFile::~OwnFile() { close(number_); }

}  // namespace timersim::exec
