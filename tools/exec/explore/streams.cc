#include "tools/exec/explore/streams.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "tools/exec/exec.h"

namespace timersim::exec {
namespace {

constexpr off_t kMostInput = off_t{256} << 20;

int spare_copy_of(int file) { return fcntl(file, F_DUPFD_CLOEXEC, STDERR_FILENO + 1); }

int moved_aside(int file) {
  const int copy = file < 0 ? -1 : spare_copy_of(file);
  if (copy < 0) throw CannotRun{std::string("cannot make a file in memory: ") + strerror(errno)};
  close(file);
  return copy;
}

}  // namespace

int make_memory_file() { return moved_aside(memfd_create("timersim", MFD_CLOEXEC)); }

std::string contents_of(int file) {
  struct stat status = {};
  fstat(file, &status);
  std::string bytes(status.st_size, '\0');
  bytes.resize(std::max<ssize_t>(pread(file, bytes.data(), bytes.size(), 0), 0));
  return bytes;
}

void write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(file, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return;
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

SharedInput::SharedInput()
    : original_(isatty(STDIN_FILENO) != 0 ? -1 : spare_copy_of(STDIN_FILENO)),
      copy_(make_memory_file()) {
  struct stat status = {};
  if (fstat(original_, &status) == 0 && S_ISREG(status.st_mode)) fill();
}

SharedInput::~SharedInput() {
  if (original_ >= 0) close(original_);
  close(copy_);
}

int SharedInput::open_copy(int flags) const {
  return moved_aside(open(("/proc/self/fd/" + std::to_string(copy_)).c_str(), flags | O_CLOEXEC));
}

void SharedInput::fill_if_it_is(pid_t thread, int file) {
  struct stat theirs = {};
  struct stat ours = {};
  if (original_ >= 0 && stat(descriptor_path(thread, file).c_str(), &theirs) == 0 &&
      fstat(copy_, &ours) == 0 && id_of(theirs) == id_of(ours)) {
    fill();
  }
}

// Each run is a process of its own. The first to get here copies it all, and the rest find the end.
void SharedInput::fill() {
  const int end = open_copy(O_WRONLY | O_APPEND);
  while (flock(end, LOCK_EX) != 0 && errno == EINTR) {
  }
  std::string piece(size_t{1} << 16, '\0');
  while (lseek(end, 0, SEEK_END) < kMostInput) {
    pollfd readable = {original_, POLLIN};
    if (poll(&readable, 1, -1) < 0) continue;
    const ssize_t count = read(original_, piece.data(), piece.size());
    if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN)) break;
    write_all(end, std::string_view(piece).substr(0, std::max<ssize_t>(count, 0)));
  }
  close(end);
  close(std::exchange(original_, -1));
}

Redirection::Redirection(const SharedInput& input)
    : files_{input.open_copy(O_RDONLY), make_memory_file(), make_memory_file()} {
  for (int stream = 0; stream <= STDERR_FILENO; ++stream) {
    saved_[stream] = spare_copy_of(stream);
    dup2(files_[stream], stream);
  }
}

Redirection::~Redirection() {
  for (int stream = 0; stream <= STDERR_FILENO; ++stream) {
    if (dup2(saved_[stream], stream) < 0) close(stream);
    close(saved_[stream]);
    close(files_[stream]);
  }
}

}  // namespace timersim::exec
