// How the controller and the processes under test talk. It posts calls in shared memory, and they
// write Records of what happened to a pipe. Both survive exec, and neither takes a timer, a signal
// or a place in a signal queue. Everything is plain data, since signal handlers use it.
#pragma once

#include <array>
#include <atomic>
#include <climits>
#include <cstdint>
#include <ctime>
#include <type_traits>

#include "tools/checker/call_outputs.h"
#include "tools/language/scenario.h"

namespace timersim {

// Far above the descriptors that a scenario opens.
inline constexpr int kSharedMemoryFile = 900;
inline constexpr int kRecordFile = 901;
inline constexpr int kProgramFile = 902;
inline constexpr int kFirstScratchFile = 903;
inline constexpr int kClosedFile = 1023;  // Never open, and within what select can watch.

// A Call without its expectations, and without pointers, which an exec would invalidate.
struct SharedCall {
  CallId id;
  bool creates;
  size_t first_argument;  // In SharedMemory::arguments.
  size_t argument_count;
  std::array<Pointer, 2> outputs;
  std::optional<NameId> binds;
};

// One for each thread that the script can address.
struct ThreadSlot {
  static constexpr int kSignals = 65;

  std::atomic<int> thread;
  // One more than the index of the call to make, or 0. The thread sleeps on it, as a futex.
  std::atomic<int> posted;

  // The rest belongs to a process, and is used only in the slot of its first thread.
  std::array<std::atomic<int64_t>, kSignals> deliveries;  // For `count`.
  std::array<std::atomic<int64_t>, kSignals> overruns;
  std::array<int8_t, 256> file_clocks;  // Each timerfd's clock, by the low bits of its number.
};

struct SharedMemory {
  // A range of `calls`.
  struct Body {
    int first;
    int end;
  };

  bool is_guest;  // Only there may a clock be set or adjusted.
  int cpu;        // The one that all threads run on, or -1.
  bool has_priorities;
  bool as_root;
  bool has_jumps;  // The file calls siglongjmp.
  Duration tick;
  Duration slack;
  SignalSet only_counted;
  int64_t queued_elsewhere;  // Signals that the user has queued outside the run.
  uint64_t most_queued;      // The real hard RLIMIT_SIGPENDING, which stands for no limit.
  Duration monotonic_at_start;
  Duration realtime_at_start;
  Duration raw_at_start;
  Duration tai_at_start;
  Duration coarse_lag;  // How far behind the others the coarse clocks were at the start.

  std::atomic<int64_t> lost_ns;  // By all computations: see lost_time.h.
  std::atomic<int> slots_taken;
  std::array<std::atomic<int>, 64> computing;  // The ids of the threads in `compute`, or 0.
  std::array<std::atomic<int>, 1024> names;    // What each stands for, or -1.
  std::array<Body, 256> bodies;                // One for each of Scenario::handlers.
  std::array<ThreadSlot, 256> slots;
  std::array<SharedCall, 4096> calls;
  std::array<Argument, 16384> arguments;
};

struct Record {
  enum class Kind : uint8_t {
    started,
    returned,
    created,
    signal,
    callback,
    jumped,
    thread_ended,
    reaped
  };

  Kind kind;
  int thread;
  int process;
  Duration time;  // On the monotonic clock.

  int call;  // An index into SharedMemory::calls.
  bool scripted;
  Result<int64_t> result;
  CallOutputs outputs;

  int id;           // Of what was created, or of the child that was reaped.
  int slot;         // Of a created thread.
  SignalInfo info;  // Of a signal or a callback, or of what killed the child.
};
static_assert(std::is_trivially_copyable_v<Record>);
static_assert(sizeof(Record) <= PIPE_BUF, "records from different threads must not interleave");

inline Duration read_clock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return Timespec{time.tv_sec, time.tv_nsec}.duration();
}

}  // namespace timersim
