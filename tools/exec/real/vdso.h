// A vDSO of our own, through which a program reads the model's clocks without stopping. It is two
// pages that the tracer shares with every process of the run: a small ELF library, and a lease.
#pragma once

#include <cstddef>
#include <cstdint>
#include <ctime>

#include "tools/exec/real/tracee.h"

namespace timersim::exec {

// The readings that the running thread may make. Times are nanoseconds since the start of the run.
// The program can write to it, so the tracer trusts nothing in it.
struct Lease {
  // As the log names them, after the clocks of clock_gettime.
  static constexpr int kClocks = CLOCK_TAI + 1;
  static constexpr int kTimeOfDay = kClocks;
  static constexpr int kSeconds = kClocks + 1;
  static constexpr int kLogged = 32;

  int64_t now;    // The time of the next reading, which adds `step` to it.
  int64_t step;   //
  int64_t limit;  // `now` stays below this. A thread that can read no more stops to ask.
  int64_t logged;
  struct {
    int64_t offset;
    int64_t resolution;  // 0 leaves the clock to a system call.
  } clocks[kClocks];
  uint8_t log[kLogged];  // What the first readings were of.
};

class Vdso {
 public:
  // Where the system has no shared memory to give, programs go without.
  Vdso();
  Vdso(const Vdso&) = delete;
  Vdso& operator=(const Vdso&) = delete;
  ~Vdso();

  Lease& lease() { return *lease_; }

  // Call before a new program's first instruction. Gives the library's address, or 0.
  Address map_into(Tracee& tracee) const;

  // Whether the thread's call is that of asking for a lease. `library` is as map_into gave it.
  static bool is_asking(const Tracee& tracee, Address library);
  // For a thread that has been stopped in the midst of its code: has it begin any reading anew.
  static void restart_reading(Tracee& tracee, Address library);

 private:
  int segment_;
  std::byte* pages_ = nullptr;
  Lease unshared_{};
  Lease* lease_ = &unshared_;
};

}  // namespace timersim::exec
