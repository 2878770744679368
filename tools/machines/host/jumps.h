// siglongjmp in a process under test: where a thread lands, and with what signal mask.
#pragma once

#include <csetjmp>
#include <optional>

#include "kernel/types.h"

namespace timersim {

// A descriptor that a call has opened for itself. A jump out of the call closes it too.
class ScratchFile {
 public:
  explicit ScratchFile(int number);
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  int number() const { return number_; }
  static void close_all_of_thread();

 private:
  int number_;
  ScratchFile* outer_;
};

// A thread's way out of its handlers. Its outermost function fills both buffers with sigsetjmp.
struct Landing {
  static Landing& of_thread();

  // Call before sigprocmask. A handler that it lets in must jump back to the new mask, which
  // sigsetjmp cannot save without letting that handler in.
  void foresee(MaskChange how, const In<SignalSet>& set);
  // Returns, with EINVAL, only if the thread is in no handler.
  Result<int64_t> jump(bool restores_mask);

  sigjmp_buf with_mask;
  sigjmp_buf without_mask;
  std::optional<SignalSet> newer_mask;  // Replaces the one in `with_mask`.
  int handler_depth;
};

}  // namespace timersim
