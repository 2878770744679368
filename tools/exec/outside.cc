#include "tools/exec/outside.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "tools/exec/real/procfs.h"
#include "tools/exec/real_call.h"

namespace timersim::exec {
namespace {

FileId id_of(const std::string& path) {
  struct stat file = {};
  stat(path.c_str(), &file);
  return {file.st_dev, file.st_ino};
}

// The file named by a call that takes a path first, or a folder and then a path.
FileId file_named_by(const Call& call, bool has_folder) {
  const std::string path = call.path(has_folder ? 1 : 0);
  if (path.starts_with('/')) return id_of(path);
  const int folder = has_folder ? call.argument<int>(0) : AT_FDCWD;
  const pid_t thread = call.tracee.id();
  return id_of((folder == AT_FDCWD ? proc_path(thread, "cwd") : descriptor_path(thread, folder)) +
               "/" + path);
}

bool is_connected_within(const World& world, const Thread& thread, int descriptor) {
  const OwnFile socket(thread.process.real, descriptor);
  ucred peer = {};
  int listens = 0;
  socklen_t size = sizeof peer;
  getsockopt(socket.number(), SOL_SOCKET, SO_PEERCRED, &peer, &size);
  size = sizeof listens;
  getsockopt(socket.number(), SOL_SOCKET, SO_ACCEPTCONN, &listens, &size);
  return listens == 0 && world.model_id(peer.pid) != World::kNobody;
}

bool leads_outside(const World& world, const Thread& thread, int descriptor) {
  const pid_t id = thread.tracee.id();
  const std::string name = name_of_descriptor(id, descriptor);
  if (name == "anon_inode:[eventpoll]") {
    // A nested set is not followed: with descriptors reused, it could lead round in a circle.
    return std::ranges::any_of(descriptor_facts(id, descriptor, "tfd:"), [&](int watched) {
      return name_of_descriptor(id, watched) == name || leads_outside(world, thread, watched);
    });
  }
  if (name == "anon_inode:[eventfd]") return false;
  if (name == "anon_inode:[pidfd]") {
    return std::ranges::any_of(descriptor_facts(id, descriptor, "Pid:"),
                               [&](pid_t pid) { return world.model_id(pid) == World::kNobody; });
  }
  const FileId file = id_of(descriptor_path(id, descriptor));
  if (world.inherited_channels.contains(file)) return true;
  if (name.starts_with("socket:")) return !is_connected_within(world, thread, descriptor);
  return !name.starts_with("pipe:") && !world.own_fifos.contains(file);
}

std::vector<int> polled_descriptors(const Call& call) {
  constexpr unsigned kMostDescriptors = 1 << 20;
  std::vector<pollfd> entries(std::min(call.argument<unsigned>(1), kMostDescriptors));
  if (!call.tracee.read(call.argument(0), entries.data(), entries.size() * sizeof(pollfd)))
    return {};
  std::vector<int> descriptors;
  for (const pollfd& entry : entries) {
    if (entry.fd >= 0) descriptors.push_back(entry.fd);
  }
  return descriptors;
}

std::vector<int> selected_descriptors(const Call& call) {
  const int count = call.argument<int>(0);
  std::vector<int> descriptors;
  std::vector<uint64_t> words(words_in_descriptor_set(call.tracee, count));
  for (const size_t set : {1, 2, 3}) {
    if (!call.tracee.read(call.argument(set), words.data(), words.size() * 8)) continue;
    for (int bit = 0; bit < count && bit / 64 < std::ssize(words); ++bit) {
      if ((words[bit / 64] >> bit % 64 & 1) != 0) descriptors.push_back(bit);
    }
  }
  return descriptors;
}

// Nothing, for a call that is not known to wait on descriptors.
std::optional<std::vector<int>> descriptors_in(const Call& call) {
  switch (call.made.number) {
    case SYS_poll:
    case SYS_ppoll: return polled_descriptors(call);
    case SYS_select:
    case SYS_pselect6: return selected_descriptors(call);
    case SYS_splice: return std::vector{call.argument<int>(0), call.argument<int>(2)};
    case SYS_read:
    case SYS_readv:
    case SYS_write:
    case SYS_writev:
    case SYS_recvfrom:
    case SYS_recvmsg:
    case SYS_sendto:
    case SYS_sendmsg:
    case SYS_sendfile:
    case SYS_accept:
    case SYS_accept4:
    case SYS_epoll_wait:
    case SYS_epoll_pwait:
    case SYS_epoll_pwait2: return std::vector{call.argument<int>(0)};
    default: return std::nullopt;
  }
}

}  // namespace

std::vector<int> awaited_descriptors(const Thread& thread) {
  return descriptors_in(*thread.call).value_or(std::vector<int>());
}

// The kernel looks no further than the end of the process's table, whatever it is told.
size_t words_in_descriptor_set(const Tracee& tracee, int count) {
  if (count > FD_SETSIZE) count = std::min(count, size_of_descriptor_table(tracee.id()));
  return (std::max(count, 0) + 63) / 64;
}

bool watches_outside(const Call& call) {
  return std::ranges::any_of(awaited_descriptors(call.thread), [&](int descriptor) {
    return leads_outside(call.world, call.thread, descriptor);
  });
}

bool awaits_outside(const Call& call) {
  if (descriptors_in(call)) return watches_outside(call);
  switch (call.made.number) {
    case SYS_open:
    case SYS_openat:
      return !call.world.own_fifos.contains(file_named_by(call, call.made.number == SYS_openat));
    case SYS_futex:
    case SYS_futex_waitv:
    case kSysFutexWait:
    case SYS_semop:
    case SYS_semtimedop:
    case SYS_msgsnd:
    case SYS_msgrcv:
    case SYS_mq_timedsend:
    case SYS_mq_timedreceive:
    case SYS_flock:
    case SYS_fcntl: return false;
    default: return true;
  }
}

std::set<FileId> open_channels() {
  std::set<FileId> channels;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    if (entry.is_fifo(ignored) || entry.is_socket(ignored)) channels.insert(id_of(entry.path()));
  }
  return channels;
}

Reply make_node(Call& call) {
  const bool has_folder = call.made.number == SYS_mknodat;
  const Return result = call.perform();
  if (result && S_ISFIFO(call.argument(has_folder ? 2 : 1))) {
    call.world.own_fifos.insert(file_named_by(call, has_folder));
  }
  return result;
}

}  // namespace timersim::exec
