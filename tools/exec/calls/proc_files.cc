// The files of /proc that tell of times, or of what a thread is doing. The real text is edited to
// agree with the model.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <iterator>
#include <sstream>

#include "tools/exec/calls/services.h"
#include "tools/exec/delivery.h"
#include "tools/language/encoding.h"

namespace timersim::exec {
namespace {

// Sets what follows `label` on the line that starts with it, which is not the first.
void replace_line(std::string& text, const std::string& label, const std::string& value) {
  const size_t line = text.find('\n' + label);
  if (line == std::string::npos) return;
  const size_t start = line + 1 + label.size();
  text.replace(start, text.find('\n', start) - start, value);
}

// To the real kernel, every thread is stopped by its tracer.
std::string_view state_in_model(const Call& reader, const Thread& thread) {
  if (thread.process.stopped) return "T (stopped)";
  return thread.call && thread.id != reader.self ? "S (sleeping)" : "R (running)";
}

std::string edited_stat(const Call& call, const std::string& text, const Thread& thread,
                        Kernel::Extent extent) {
  const size_t name_end = text.rfind(')') + 1;
  std::istringstream rest(text.substr(name_end));
  std::vector<std::string> fields(std::istream_iterator<std::string>(rest), {});
  // They are numbered as in proc(5), where the first after the name is 3.
  const auto set = [&](size_t field, Duration time) {
    if (field - 3 < fields.size()) fields[field - 3] = std::to_string(time / kClockTick);
  };
  if (fields.empty()) return text;
  fields[0] = state_in_model(call, thread).substr(0, 1);
  const CpuUsage own = call.kernel.cpu_usage(thread.id, extent);
  set(14, own.user);
  set(15, own.system);
  set(16, thread.process.children_usage.user);
  set(17, thread.process.children_usage.system);
  set(22, kUptimeAtStart + thread.process.started.since_zero());
  return fmt::format("{} {}\n", text.substr(0, name_end), fmt::join(fields, " "));
}

std::string edited_status(const Call& call, std::string text, const Thread& thread) {
  replace_line(text, "State:\t", std::string(state_in_model(call, thread)));
  replace_line(text, "TracerPid:\t", "0");
  replace_line(text, "SigBlk:\t",
               fmt::format("{:016x}", Layout<SignalSet>::encode(mask_of(call.world, thread))));
  return text;
}

std::string edited_auxiliary_vector(std::string bytes, const Process& process) {
  std::vector<uint64_t> words(bytes.size() / sizeof(uint64_t));
  if (words.empty()) return bytes;
  std::memcpy(words.data(), bytes.data(), words.size() * sizeof(uint64_t));
  point_to_own_vdso(process, words);
  std::memcpy(bytes.data(), words.data(), words.size() * sizeof(uint64_t));
  return bytes;
}

std::string edited(const Call& call, const std::string& path, std::string text) {
  const Duration uptime = call.world.read_clock(ClockId::boottime);
  if (path == "/proc/uptime") {
    return fmt::format("{0}.{1:02} {0}.{1:02}\n", uptime / 1_s, uptime / 10_ms % 100);
  }
  if (path == "/proc/stat") {
    const Duration boot = call.world.read_clock(ClockId::realtime) - uptime;
    replace_line(text, "btime ", std::to_string(boot / 1_s));
    return text;
  }
  const pid_t owner = std::atoi(&path[path.rfind('/', path.rfind('/') - 1) + 1]);
  const Thread* const thread = call.world.find_thread(owner);
  if (thread == nullptr || !call.kernel.is_alive(thread->id)) return text;
  if (path.ends_with("/auxv")) return edited_auxiliary_vector(text, thread->process);
  if (path.ends_with("/status")) return edited_status(call, text, *thread);
  const bool is_of_task = path.find("/task/") != std::string::npos;
  return edited_stat(call, text, *thread,
                     is_of_task ? Kernel::Extent::thread : Kernel::Extent::process);
}

Result<std::string> whole_text_of(const OwnFile& file) {
  std::string text;
  for (char piece[4096];;) {
    const ssize_t size = pread(file.number(), piece, sizeof piece, std::ssize(text));
    if (size == 0) return text;
    if (size < 0 && errno != EINTR) return fail(errno);
    if (size > 0) text.append(piece, size);
  }
}

}  // namespace

bool is_edited_proc_file(const OpenFile& file) {
  const std::string& path = file.name;
  if (!path.starts_with("/proc/")) return false;
  return path == "/proc/uptime" || path.ends_with("/stat") || path.ends_with("/status") ||
         path.ends_with("/auxv");
}

void note_real_proc_file(World& world, const OpenFile& file) {
  const std::string& path = file.name;
  if (!path.starts_with("/proc/") || !path.substr(path.rfind('/')).starts_with("/timer")) return;
  world.warn_once(printable(path) + " is the real kernel's, and has nothing to do with the model");
}

// The text is made when its start is read. The real file keeps the position.
Reply read_proc_file(Call& call, OpenFile& file, std::optional<int64_t> offset) {
  call.effort = Effort::poll;
  const OwnFile real(call.process.real, call.argument<int>(0));
  const auto buffers = call.buffers();
  const int64_t start = offset ? *offset : lseek(real.number(), 0, SEEK_CUR);
  if (start < 0 || !buffers) return call.perform();
  if (start == 0 || file.text.empty()) {
    const Result<std::string> text = whole_text_of(real);
    if (!text) return fail(text.error());
    file.text = edited(call, file.name, *text);
  }
  const size_t from = std::min<size_t>(start, file.text.size());
  const Return count =
      call.scatter(*buffers, std::string_view(file.text).substr(from, size_of(*buffers)));
  if (count && !offset) lseek(real.number(), start + *count, SEEK_SET);
  return count;
}

}  // namespace timersim::exec
