// The calls that change a file's time stamps, and those that show them. See time_stamps.h.
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>

#include <array>

#include "tools/exec/calls/services.h"
#include "tools/exec/real_call.h"

namespace timersim::exec {
namespace {

// Which of a call's arguments name a file.
struct Place {
  static constexpr int kNone = -1;

  int folder = kNone;  // Or the file itself, if there is no path.
  int path = kNone;
  bool follows_link = true;
  int flags = kNone;  // They may have AT_SYMLINK_NOFOLLOW.

  int folder_in(const Call& call) const {
    return folder == kNone ? AT_FDCWD : call.argument<int>(folder);
  }
  std::string path_in(const Call& call) const { return path == kNone ? "" : call.path(path); }

  std::optional<FileId> file_in(const Call& call) const {
    const bool is_told_not_to = flags != kNone && (call.argument(flags) & AT_SYMLINK_NOFOLLOW) != 0;
    return find_file(call.thread, folder_in(call), path_in(call), follows_link && !is_told_not_to);
  }
  std::optional<FileId> parent_in(const Call& call) const {
    std::string name = path_in(call);
    name.erase(name.find_last_not_of('/') + 1);
    return find_file(call.thread, folder_in(call), name.substr(0, name.rfind('/') + 1));
  }
};

constexpr Place kByDescriptor{.folder = 0};
constexpr Place kByPath{.path = 0};
constexpr Place kByPathAt{.folder = 0, .path = 1};
constexpr Place by_path_at(int flags) { return {.folder = 0, .path = 1, .flags = flags}; }
// These name an entry in a folder, and so a symbolic link itself.
constexpr Place entry(int path) { return {.path = path, .follows_link = false}; }
constexpr Place entry_at(int folder) { return {folder, folder + 1, /*follows_link=*/false}; }

void note_change(const Call& call, std::optional<FileId> file) {
  if (file) call.world.stamps.note(*file, {Stamp::change});
}
void note_write(const Call& call, std::optional<FileId> file) {
  if (file) call.world.stamps.note_write(*file);
}

template <typename Step>
Reply make_and_then(Call& call, Step step) {
  const Reply reply = make_real_call(call);
  call.on_success(step);
  return reply;
}

// ---- Changes ----

template <Place Where>
Reply create_entry(Call& call) {
  return make_and_then(call, [&call](int64_t /*zero*/) {
    note_write(call, Where.parent_in(call));
    const std::optional<FileId> made = Where.file_in(call);
    if (!made) return;
    call.world.stamps.note_creation(*made);
    const bool is_node = call.made.number == SYS_mknod || call.made.number == SYS_mknodat;
    if (is_node && S_ISFIFO(call.argument(Where.path + 1))) call.world.own_fifos.insert(*made);
  });
}

template <Place Where>
Reply link_entry(Call& call) {
  return make_and_then(call, [&call](int64_t /*zero*/) {
    note_write(call, Where.parent_in(call));
    note_change(call, Where.file_in(call));
  });
}

template <Place Where>
Reply remove_entry(Call& call) {
  return make_and_then(call, [&call, file = Where.file_in(call)](int64_t /*zero*/) {
    note_write(call, Where.parent_in(call));
    note_change(call, file);
  });
}

template <Place From, Place To>
Reply rename_entry(Call& call) {
  const Reply reply = link_entry<To>(call);
  call.on_success([&call](int64_t /*zero*/) { note_write(call, From.parent_in(call)); });
  return reply;
}

template <Place Where>
Reply change_contents(Call& call) {
  return make_and_then(call, [&call](int64_t /*zero*/) { note_write(call, Where.file_in(call)); });
}

template <Place Where>
Reply change_attributes(Call& call) {
  return make_and_then(call, [&call](int64_t /*zero*/) { note_change(call, Where.file_in(call)); });
}

Reply open_file(Call& call, Place where, uint64_t flags) {
  const bool is_nameless = (flags & O_TMPFILE) == O_TMPFILE;
  const bool is_new = is_nameless || ((flags & O_CREAT) != 0 && !where.file_in(call));
  return make_and_then(call, [=, &call](int64_t descriptor) {
    const OpenFile* const file = file_at(call.thread, static_cast<int>(descriptor));
    if (file == nullptr || file->kind != OpenFile::Kind::stored) return;
    if (is_new && !is_nameless) note_write(call, where.parent_in(call));
    if (is_new) return call.world.stamps.note_creation(file->id);
    if ((flags & O_TRUNC) != 0) note_write(call, file->id);
  });
}

Timespec as_timespec(time_t seconds) { return {seconds, 0}; }
Timespec as_timespec(Timeval time) { return {time.seconds, time.fraction * Timeval::kUnit.ns()}; }
Timespec as_timespec(Timespec time) { return time; }

// The times of access and of modification follow the path.
template <Place Where, typename Time>
Reply set_stamps(Call& call) {
  return make_and_then(call, [&call](int64_t /*zero*/) {
    const std::optional<FileId> file = Where.file_in(call);
    if (!file) return;
    const auto given = call.in<std::array<Time, 2>>(Where.path + 1);
    for (const Stamp which : {Stamp::access, Stamp::modification}) {
      const Timespec time = given.is_readable() ? as_timespec((*given)[static_cast<size_t>(which)])
                                                : Timespec{0, UTIME_NOW};
      if (time.fraction == UTIME_OMIT) continue;
      time.fraction == UTIME_NOW ? call.world.stamps.note(*file, {which, Stamp::change})
                                 : call.world.stamps.note_given(*file, which, time.duration());
    }
    note_change(call, file);
  });
}

// ---- Looking ----

// Python takes a compiled module to be stale unless its source has the very date that it records.
bool is_python_source(const Call& call, Place where) {
  return call.process.runs_python && where.path_in(call).ends_with(".py");
}

// A Duration cannot hold every date that a file can, so `time` changes only if it has to.
template <typename Fraction, typename Seconds>
void show_stamp(const Call& call, FileId file, Stamp which, Seconds& seconds, Fraction& fraction) {
  const Duration real = Timespec{seconds, fraction}.duration();
  const Duration shown = call.world.stamps.of(file, which, real);
  if (shown == real) return;
  seconds = Timespec::from(shown).seconds;
  fraction = static_cast<Fraction>(Timespec::from(shown).fraction);
}

template <Place Where, size_t Index>
Reply get_status(Call& call) {
  call.effort = Effort::work;
  const Return result = call.perform();
  auto status = result ? call.tracee.read<struct stat>(call.argument(Index)) : std::nullopt;
  if (!status) return result;
  const Duration changed = Timespec{status->st_ctim.tv_sec, status->st_ctim.tv_nsec}.duration();
  if (call.world.stamps.is_from_before_the_run(changed) && is_python_source(call, Where)) {
    return result;
  }
  for (const auto& [which, time] : {std::pair(Stamp::access, &status->st_atim),
                                    {Stamp::modification, &status->st_mtim},
                                    {Stamp::change, &status->st_ctim}}) {
    show_stamp(call, id_of(*status), which, time->tv_sec, time->tv_nsec);
  }
  call.put(Index, *status);
  return result;
}

Reply get_extended_status(Call& call) {
  call.effort = Effort::work;
  const Return result = call.perform();
  auto status = result ? call.tracee.read<struct statx>(call.argument(4)) : std::nullopt;
  if (!status) return result;
  const FileId file{makedev(status->stx_dev_major, status->stx_dev_minor), status->stx_ino};
  for (const auto& [which, time] : {std::pair(Stamp::access, &status->stx_atime),
                                    {Stamp::modification, &status->stx_mtime},
                                    {Stamp::change, &status->stx_ctime},
                                    {Stamp::birth, &status->stx_btime}}) {
    // One that was not asked for may be left empty.
    if (time->tv_sec != 0) show_stamp(call, file, which, time->tv_sec, time->tv_nsec);
  }
  call.put(4, *status);
  return result;
}

}  // namespace

Services file_services() {
  return {
      {SYS_stat, get_status<kByPath, 1>},
      {SYS_lstat, get_status<kByPath, 1>},
      {SYS_fstat, get_status<kByDescriptor, 1>},
      {SYS_newfstatat, get_status<kByPathAt, 2>},
      {SYS_statx, get_extended_status},
      {SYS_open, [](Call& c) { return open_file(c, kByPath, c.argument(1)); }},
      {SYS_openat, [](Call& c) { return open_file(c, kByPathAt, c.argument(2)); }},
      {SYS_openat2,
       [](Call& c) {
         return open_file(c, kByPathAt, c.tracee.read<uint64_t>(c.argument(2)).value_or(0));
       }},
      {SYS_creat, [](Call& c) { return open_file(c, kByPath, O_CREAT | O_TRUNC); }},
      {SYS_mkdir, create_entry<entry(0)>},
      {SYS_mkdirat, create_entry<entry_at(0)>},
      {SYS_mknod, create_entry<entry(0)>},
      {SYS_mknodat, create_entry<entry_at(0)>},
      {SYS_symlink, create_entry<entry(1)>},
      {SYS_symlinkat, create_entry<entry_at(1)>},
      {SYS_link, link_entry<entry(1)>},
      {SYS_linkat, link_entry<entry_at(2)>},
      {SYS_unlink, remove_entry<entry(0)>},
      {SYS_unlinkat, remove_entry<entry_at(0)>},
      {SYS_rmdir, remove_entry<entry(0)>},
      {SYS_rename, rename_entry<entry(0), entry(1)>},
      {SYS_renameat, rename_entry<entry_at(0), entry_at(2)>},
      {SYS_renameat2, rename_entry<entry_at(0), entry_at(2)>},
      {SYS_truncate, change_contents<kByPath>},
      {SYS_ftruncate, change_contents<kByDescriptor>},
      {SYS_fallocate, change_contents<kByDescriptor>},
      {SYS_chmod, change_attributes<kByPath>},
      {SYS_fchmod, change_attributes<kByDescriptor>},
      {SYS_fchmodat, change_attributes<kByPathAt>},
      {kSysFchmodat2, change_attributes<by_path_at(3)>},
      {SYS_chown, change_attributes<kByPath>},
      {SYS_lchown, change_attributes<entry(0)>},
      {SYS_fchown, change_attributes<kByDescriptor>},
      {SYS_fchownat, change_attributes<by_path_at(4)>},
      {SYS_setxattr, change_attributes<kByPath>},
      {SYS_lsetxattr, change_attributes<entry(0)>},
      {SYS_fsetxattr, change_attributes<kByDescriptor>},
      {SYS_removexattr, change_attributes<kByPath>},
      {SYS_lremovexattr, change_attributes<entry(0)>},
      {SYS_fremovexattr, change_attributes<kByDescriptor>},
      {SYS_utime, set_stamps<kByPath, time_t>},
      {SYS_utimes, set_stamps<kByPath, Timeval>},
      {SYS_futimesat, set_stamps<kByPathAt, Timeval>},
      {SYS_utimensat, set_stamps<by_path_at(3), Timespec>},
  };
}

}  // namespace timersim::exec
