#include "tools/exec/call.h"

#include <sys/syscall.h>

#include <algorithm>
#include <climits>

#include "tools/exec/world.h"

namespace timersim::exec {

Call::Call(World& its_world, Thread& its_thread)
    : world(its_world),
      kernel(its_world.kernel),
      thread(its_thread),
      process(its_thread.process),
      tracee(its_thread.tracee),
      self(its_thread.id),
      made(its_thread.tracee.take_call()),
      began(kernel.now()) {}

ClockId Call::clock(size_t index) const {
  const int id = argument<int>(index);
  const int owner = ~(id >> 3);
  if (id >= 0 || owner == 0) return ClockId{id};
  return encoded_cpu_clock(number_of(world.model_id(owner)), id & 7);
}

bool Call::is_outside_clock(size_t index) const {
  constexpr int kKindsOfProcessClock = 3;
  const int id = argument<int>(index);
  const int owner = ~(id >> 3);
  return id < 0 && owner != 0 && (id & 7) < kKindsOfProcessClock &&
         world.model_id(owner) == World::kNobody && state_of(owner) != '\0';
}

std::string Call::path(size_t index) const {
  // In aligned pieces, so as not to run into a page that is not there.
  constexpr size_t kPiece = 256;
  std::string letters;
  while (letters.size() < PATH_MAX && letters.find('\0') == std::string::npos) {
    const Address next = argument(index) + letters.size();
    std::string piece(kPiece - next % kPiece, '\0');
    if (!tracee.read(next, piece.data(), piece.size())) return "";
    letters += piece;
  }
  return letters.substr(0, letters.find('\0'));
}

Result<std::vector<Buffer>> Call::buffers() const {
  const int number = made.number;
  if (number == SYS_read || number == SYS_write || number == SYS_pread64) {
    return std::vector<Buffer>{{argument(1), argument(2)}};
  }
  if (argument(2) > IOV_MAX) return fail(EINVAL);
  std::vector<Buffer> all(argument(2));
  if (!tracee.read(argument(1), all.data(), all.size() * sizeof(Buffer))) return fail(EFAULT);
  return all;
}

Return Call::scatter(const std::vector<Buffer>& buffers, std::string_view bytes) const {
  std::string_view rest = bytes;
  for (const Buffer& buffer : buffers) {
    const std::string_view piece = rest.substr(0, buffer.size);
    if (!tracee.write(buffer.start, piece.data(), piece.size())) return fail(EFAULT);
    rest.remove_prefix(piece.size());
  }
  return std::ssize(bytes);
}

void Call::on_success(std::function<void(int64_t)> step) {
  then([step = std::move(step)](const Return& result) {
    if (result) step(*result);
    return result;
  });
}

Return Call::finish(Return result) {
  for (const auto& step : steps_) result = step(result);
  return result;
}

Reply Call::wait(const ForeignWait& terms) {
  world.recorder.on_call(*this, terms);
  is_over_ = terms.is_over;
  kernel.wait(self, terms);
  return std::nullopt;
}

Reply Call::when(const std::function<bool()>& ready, const std::function<Return()>& attempt) {
  if (ready()) return attempt();
  then([=](const Return& waited) {
    if (!waited) return waited;
    return ready() ? attempt() : fail(kRestartAlways);  // Another thread may have come first.
  });
  return wait({.is_over = ready});
}

Return Call::refuse(const std::string& what, int error) const {
  world.warn_once(what + " is not supported, so the call fails");
  return fail(error);
}

size_t size_of(const std::vector<Buffer>& buffers) {
  size_t total = 0;
  for (const Buffer& buffer : buffers) total += std::min<size_t>(buffer.size, INT_MAX);
  return total;
}

}  // namespace timersim::exec
