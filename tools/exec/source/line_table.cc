#include "tools/exec/source/line_table.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>

namespace timersim::exec {

LineTable::LineTable(const std::string& path) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) return;
  socket_ = ends[0];
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  std::string name = "addr2line";
  std::string options = "-aie";  // Echo each address, and list the lines that it is inlined into.
  std::string file = path;
  const std::array<char*, 4> words = {name.data(), options.data(), file.data()};
  if (posix_spawnp(&helper_, words[0], &files, nullptr, words.data(), environ) != 0) helper_ = 0;
  posix_spawn_file_actions_destroy(&files);
  close(ends[1]);
}

LineTable::~LineTable() {
  if (socket_ >= 0) close(socket_);
  if (is_open()) waitpid(helper_, nullptr, 0);
}

// Empty once addr2line has ended.
std::string LineTable::read_line() {
  while (unread_.find('\n') == std::string::npos) {
    std::array<char, 4096> piece{};
    const ssize_t count = read(socket_, piece.data(), piece.size());
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return "";
    unread_.append(piece.data(), count);
  }
  std::string line = unread_.substr(0, unread_.find('\n'));
  unread_.erase(0, line.size() + 1);
  return line;
}

// An answer has any number of lines. So address 0 is asked for as well, and its echo ends them.
const SourceLine& LineTable::line_at(uint64_t address) {
  const auto [entry, is_new] = known_.try_emplace(address);
  SourceLine& found = entry->second;
  if (!is_new || !is_open() || address == 0) return found;
  const std::string question = fmt::format("{:x}\n0\n", address);
  send(socket_, question.data(), question.size(), MSG_NOSIGNAL);
  const auto is_echo = [](const std::string& line) {
    return line.empty() || line.starts_with("0x");
  };
  while (!is_echo(read_line())) {  // The last answer for address 0.
  }
  for (std::string line = read_line(); !is_echo(line); line = read_line()) {
    const size_t colon = line.rfind(':');
    const bool is_system = line.starts_with("/usr/") && line.find("/include/") != std::string::npos;
    if (found.number != 0 || is_system || colon == std::string::npos) continue;
    found = {line.substr(0, colon), std::strtoul(&line[colon + 1], nullptr, 10)};
  }
  return found;
}

}  // namespace timersim::exec
