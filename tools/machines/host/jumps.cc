#include "tools/machines/host/jumps.h"

#include <sys/syscall.h>

#include <tuple>
#include <utility>

#include "tools/machines/host/agent.h"
#include "tools/machines/host/system_call.h"

namespace timersim {
namespace {

thread_local ScratchFile* innermost_scratch_file = nullptr;

}  // namespace

ScratchFile::ScratchFile(int number)
    : number_(number), outer_(std::exchange(innermost_scratch_file, this)) {}

ScratchFile::~ScratchFile() {
  innermost_scratch_file = outer_;
  close(number_);
}

void ScratchFile::close_all_of_thread() {
  while (innermost_scratch_file != nullptr) innermost_scratch_file->~ScratchFile();
}

Landing& Landing::of_thread() {
  thread_local Landing landing;
  return landing;
}

void Landing::foresee(MaskChange how, const In<SignalSet>& set) {
  if (!shared_memory().has_jumps || handler_depth > 0 || !set.is_readable()) return;
  uint64_t bits = 0;
  syscall(SYS_rt_sigprocmask, SIG_BLOCK, nullptr, &bits, kSetSize);
  const SignalSet old = SignalSet::from_bits(bits);
  if (how == MaskChange::block) newer_mask = old | *set;
  if (how == MaskChange::unblock) newer_mask = old - *set;
  if (how == MaskChange::set) newer_mask = *set;
}

Result<int64_t> Landing::jump(bool restores_mask) {
  if (handler_depth == 0) return fail(EINVAL);
  send({.kind = Record::Kind::jumped});
  ScratchFile::close_all_of_thread();
  if (restores_mask && !newer_mask) siglongjmp(with_mask, 1);
  if (restores_mask) {
    std::ignore =
        system_call(SYS_rt_sigprocmask, SIG_SETMASK, In<SignalSet>(*newer_mask), nullptr, kSetSize);
  }
  siglongjmp(without_mask, 1);
}

}  // namespace timersim
