// read, write and their relatives. What has to be done depends on the kind of file.
#include <fcntl.h>
#include <sys/syscall.h>
#include <termios.h>

#include "tools/exec/calls/services.h"
#include "tools/exec/connections.h"
#include "tools/exec/real_call.h"
#include "tools/exec/stand_in.h"

namespace timersim::exec {
namespace {

using FileKind = OpenFile::Kind;

// Nothing, for a read from the file's own position.
std::optional<int64_t> offset_of_read(const Call& call) {
  const int number = call.made.number;
  const auto offset = call.argument<int64_t>(3);
  const bool has_none =
      number == SYS_read || number == SYS_readv || (number == SYS_preadv2 && offset == -1);
  return has_none ? std::nullopt : std::optional(offset);
}

// The real kernel checks the arguments, and the seed then replaces what it gave.
Reply read_random_bytes(Call& call, const Result<std::vector<Buffer>>& buffers) {
  if (!call.world.options.seed || !buffers) return make_quick_call(call);
  call.effort = Effort::work;
  const Return count = call.perform();
  return count ? call.scatter(*buffers, call.world.random_bytes(*count)) : count;
}

// A terminal in raw mode can have a time-out, in tenths of a second.
Reply read_terminal(Call& call) {
  const auto terminal = std::make_shared<OwnFile>(call.process.real, call.argument<int>(0));
  termios mode = {};
  if (tcgetattr(terminal->number(), &mode) != 0 || (mode.c_lflag & ICANON) != 0 ||
      mode.c_cc[VTIME] == 0 || (terminal->flags() & O_NONBLOCK) != 0) {
    return make_real_call(call);
  }
  // The time-out between two bytes is the real kernel's, so time has to wait for it.
  if (mode.c_cc[VMIN] > 0) {
    return make_real_call(call, {.call = call.made, .source = Source{Source::Kind::machine}}, {});
  }
  const Reply reply =
      make_real_call(call, {call.made, [terminal] { return terminal->is_readable(); }},
                     {.timeout = 100_ms * mode.c_cc[VTIME]});
  call.then([](const Return& result) { return result == fail(ETIMEDOUT) ? Return(0) : result; });
  return reply;
}

Reply read_file(Call& call) {
  const int descriptor = call.argument<int>(0);
  if (stand_in_of(call) && !offset_of_read(call)) return read_stand_in(call);
  OpenFile* const file = file_at(call.thread, descriptor);
  switch (file != nullptr ? file->kind : FileKind::other) {
    case FileKind::stored:
      if (is_edited_proc_file(*file)) return read_proc_file(call, *file, offset_of_read(call));
      note_real_proc_file(call.world, *file);
      call.world.stamps.note(file->id, {Stamp::access});
      return make_quick_call(call);
    case FileKind::bottomless: return make_quick_call(call);
    case FileKind::random: return read_random_bytes(call, call.buffers());
    case FileKind::socket: return receive_from_socket(call, descriptor);
    case FileKind::pty_slave: return read_terminal(call);
    default:
      if (file != nullptr && !stand_in_of(call)) note_stray_stand_in(call.world, *file);
      return make_real_call(call);
  }
}

// Gives the kind of file that is about to be written.
FileKind note_output(Call& call, int descriptor) {
  const OpenFile* const file = file_at(call.thread, descriptor);
  if (file == nullptr) return FileKind::other;
  note_real_proc_file(call.world, *file);
  if (file->kind == FileKind::stored) call.world.stamps.note_write(file->id);
  if (file->is_pty()) note_output_in_transit(call.world, call.thread, descriptor);
  return file->kind;
}

Reply write_file(Call& call) {
  const int descriptor = call.argument<int>(0);
  switch (note_output(call, descriptor)) {
    case FileKind::stored:
    case FileKind::bottomless: return make_quick_call(call);
    case FileKind::socket: return send_to_socket(call, descriptor);
    default: return make_real_call(call);
  }
}

template <size_t From, size_t To>
Reply copy_between_files(Call& call) {
  const int from = call.argument<int>(From);
  const int to = call.argument<int>(To);
  if (note_output(call, to) == FileKind::socket) return send_to_socket(call, to);
  const OpenFile* const source = file_at(call.thread, from);
  if (source == nullptr) return make_real_call(call);
  // A program falls back on read when a file cannot be copied in this way.
  const bool is_seeded = source->kind == FileKind::random && call.world.options.seed;
  if (is_seeded || is_edited_proc_file(*source)) return fail(EINVAL);
  return source->kind == FileKind::socket ? receive_from_socket(call, from) : make_real_call(call);
}

}  // namespace

Services transfer_services() {
  return {
      {SYS_read, read_file},
      {SYS_readv, read_file},
      {SYS_pread64, read_file},
      {SYS_preadv, read_file},
      {SYS_preadv2, read_file},
      {SYS_write, write_file},
      {SYS_writev, write_file},
      {SYS_pwrite64, write_file},
      {SYS_pwritev, write_file},
      {SYS_pwritev2, write_file},
      {SYS_sendfile, copy_between_files<1, 0>},
      {SYS_splice, copy_between_files<0, 2>},
      {SYS_copy_file_range, copy_between_files<0, 2>},
      {SYS_getrandom,
       [](Call& c) {
         return read_random_bytes(c, std::vector<Buffer>{{c.argument(0), c.argument(1)}});
       }},
  };
}

}  // namespace timersim::exec
