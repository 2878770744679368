#include "tools/exec/outside.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>

#include "tools/exec/connections.h"
#include "tools/exec/real/procfs.h"

namespace timersim::exec {
namespace {

using SourceKind = Source::Kind;

Source source_of(const World& world, const Thread& thread, int descriptor, bool is_nested = false);

Source widest_source(const World& world, const Thread& thread, const std::vector<int>& descriptors,
                     bool is_nested = false) {
  Source widest;
  for (const int descriptor : descriptors) {
    Source source = source_of(world, thread, descriptor, is_nested);
    if (source.kind > widest.kind) widest = std::move(source);
    if (widest.kind > SourceKind::door) break;
  }
  return widest;
}

Source source_of_special_file(const World& world, const Thread& thread, int descriptor,
                              const std::string& name) {
  if (name == "anon_inode:[eventfd]" || thread.process.stand_ins.contains(descriptor)) return {};
  if (name == "anon_inode:inotify") return {SourceKind::door, "inotify"};
  const bool is_own_process =
      name == "anon_inode:[pidfd]" &&
      std::ranges::none_of(
          descriptor_facts(thread.tracee.id(), descriptor, "Pid:"),
          [&](pid_t pid) { return pid > 0 && world.model_id(pid) == World::kNobody; });
  return {is_own_process ? SourceKind::run : SourceKind::input};
}

Source source_of(const World& world, const Thread& thread, int descriptor, bool is_nested) {
  const auto run_if = [](bool is_own) {
    return Source{is_own ? SourceKind::run : SourceKind::input};
  };
  const OpenFile* const file = file_at(thread, descriptor);
  if (file == nullptr || world.inherited_channels.contains(file->id)) return run_if(false);
  Source source;
  switch (file->kind) {
    case OpenFile::Kind::epoll: {
      // Sets are followed only so far: with descriptors reused, they could lead round in a circle.
      std::vector<int> watched = descriptor_facts(thread.tracee.id(), descriptor, "tfd:");
      const auto is_a_set = [&](int inner) {
        const OpenFile* const inner_file = file_at(thread, inner);
        return inner_file != nullptr && inner_file->kind == OpenFile::Kind::epoll;
      };
      if (is_nested && std::ranges::any_of(watched, is_a_set)) return run_if(false);
      return widest_source(world, thread, watched, /*is_nested=*/true);
    }
    case OpenFile::Kind::pipe:
      return run_if(file->name.starts_with("pipe:") || world.own_fifos.contains(file->id));
    case OpenFile::Kind::pty_master:
    case OpenFile::Kind::pty_slave: return run_if(is_own_pty(world, *file));
    case OpenFile::Kind::socket: source = source_of_socket(world, thread, descriptor); break;
    default: source = source_of_special_file(world, thread, descriptor, file->name);
  }
  if (source.kind == SourceKind::door) {
    source.door = fmt::format("descriptor {} of process {}, {}", descriptor, thread.process.real,
                              source.door);
  }
  return source;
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
    case SYS_preadv2:
    case SYS_pwritev2:
    case SYS_recvmmsg:
    case SYS_sendmmsg:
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

bool is_output(int number) {
  constexpr int kOutputs[] = {SYS_write,   SYS_writev,   SYS_pwritev2, SYS_sendto,
                              SYS_sendmsg, SYS_sendmmsg, SYS_sendfile, SYS_splice};
  return std::ranges::count(kOutputs, number) != 0;
}

std::vector<int> awaited_descriptors(const Thread& thread) {
  return descriptors_in(*thread.call).value_or(std::vector<int>());
}

// The kernel looks no further than the end of the process's table, whatever it is told.
size_t words_in_descriptor_set(const Tracee& tracee, int count) {
  if (count > FD_SETSIZE) count = std::min(count, size_of_descriptor_table(tracee.id()));
  return (std::max(count, 0) + 63) / 64;
}

Source source_awaited_by(const Call& call) {
  if (const auto descriptors = descriptors_in(call)) {
    Source source = widest_source(call.world, call.thread, *descriptors);
    if (source.kind == SourceKind::input && is_output(call.made.number)) {
      source.kind = SourceKind::machine;
    }
    return source;
  }
  switch (call.made.number) {
    case SYS_open:
    case SYS_openat: {
      const bool has_folder = call.made.number == SYS_openat;
      const auto file = find_file(call.thread, has_folder ? call.argument<int>(0) : AT_FDCWD,
                                  call.path(has_folder ? 1 : 0));
      return {file && call.world.own_fifos.contains(*file) ? SourceKind::run : SourceKind::input};
    }
    case SYS_io_getevents:
    case SYS_io_pgetevents:
      return {call.process.disk_requests > 0 ? SourceKind::machine : SourceKind::run};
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
    case SYS_fcntl: return {};
    default: return {SourceKind::machine};
  }
}

Source source_that_holds_up(const Call& call) {
  if (!call.world.options.closed) return source_awaited_by(call);
  if (!is_output(call.made.number) && descriptors_in(call)) return {};
  Source source = source_awaited_by(call);
  return source.kind == SourceKind::machine ? source : Source{};
}

void note_missed_input(const Call& call) {
  if (call.world.options.closed) return;
  Source source = widest_source(call.world, call.thread, awaited_descriptors(call.thread));
  if (source.kind != SourceKind::run)
    call.world.pacer.note_missed_input(call.began, std::move(source));
}

std::set<FileId> open_channels() {
  std::set<FileId> channels;
  for (const int descriptor : open_descriptors(getpid())) {
    struct stat file = {};
    if (fstat(descriptor, &file) != 0) continue;
    if (S_ISFIFO(file.st_mode) || S_ISSOCK(file.st_mode) || isatty(descriptor) != 0) {
      channels.insert(id_of(file));
    }
  }
  return channels;
}

}  // namespace timersim::exec
