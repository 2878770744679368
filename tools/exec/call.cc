#include "tools/exec/call.h"

#include <seccomp.h>
#include <sys/syscall.h>

#include <climits>
#include <cstdlib>

#include "tools/exec/world.h"

namespace timersim::exec {

Call::Call(World& its_world, Thread& its_thread)
    : world(its_world),
      kernel(its_world.kernel),
      thread(its_thread),
      process(its_thread.process),
      tracee(its_thread.tracee),
      self(its_thread.id),
      made(its_thread.tracee.call()),
      began(kernel.now()) {}

ClockId Call::clock(size_t index) const {
  const int id = argument<int>(index);
  const int owner = ~(id >> 3);
  if (id >= 0 || owner == 0) return ClockId{id};
  return encoded_cpu_clock(number_of(world.model_id(owner)), id & 7);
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

Return Call::finish(Return result) {
  for (const auto& step : steps_) result = step(result);
  return result;
}

Reply Call::wait(const ForeignWait& terms) {
  world.recorder.on_call(*this);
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

std::string name_of(const Syscall& call) {
  const bool is_x32 = (call.number & __X32_SYSCALL_BIT) != 0;
  const uint32_t foreign = is_x32 ? SCMP_ARCH_X32 : call.foreign_abi;
  const std::unique_ptr<char, void (*)(void*)> name(
      seccomp_syscall_resolve_num_arch(call.foreign_abi != 0 ? foreign : SCMP_ARCH_X86_64,
                                       call.number),
      std::free);
  return name ? name.get() : "system call " + std::to_string(call.number);
}

}  // namespace timersim::exec
