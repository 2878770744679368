// What the controller and the processes under test share: a board in memory, on which it posts
// calls, and a pipe on which they say what happened. Both survive exec, and neither takes a timer,
// a signal or a queue slot. All is plain data, since handlers use it.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <ctime>

#include "tools/checker/outcome.h"
#include "tools/language/scenario.h"

namespace timersim {

// Far above the descriptors that a scenario opens.
inline constexpr int kBoardFile = 900;
inline constexpr int kRecordFile = 901;
inline constexpr int kProgramFile = 902;
inline constexpr int kFirstScratchFile = 903;

// A Call without its expectations.
struct Order {
  CallId id;
  size_t argument_count;
  std::array<Argument, 3> arguments;
  std::array<Pointer, 2> outputs;
  std::optional<NameId> binds;
};

// One for each thread that the script can address.
struct Desk {
  static constexpr int kSignals = 65;

  std::atomic<int> thread;
  std::atomic<int> order;  // One more than its index, or 0. The thread sleeps on this word.
  // For `count`, on the desk of a process's first thread.
  std::array<std::atomic<int64_t>, kSignals> deliveries;
  std::array<std::atomic<int64_t>, kSignals> overruns;
  // Also there: the clock of each timerfd, by the low bits of its number. It must survive exec.
  std::array<int8_t, 256> file_clocks;
};

struct Board {
  struct Body {
    int first;
    int end;
  };

  bool is_guest;  // Only there may the clock be set.
  int cpu;        // The one that all threads run on, or -1.
  bool has_priorities;
  bool as_root;
  Duration tick;
  Duration slack;
  SignalSet only_counted;
  int64_t foreign_slots;  // Signals that the user has queued outside the run.
  Duration monotonic_at_start;
  Duration realtime_at_start;
  Duration coarse_lag;  // How far behind the others the coarse clocks were then.

  std::atomic<int> desks_taken;
  std::array<std::atomic<int>, 64> computing;  // Threads, or 0.
  std::array<std::atomic<int>, 1024> names;
  std::array<Body, 256> bodies;  // Of Scenario::handlers, in `orders`.
  std::array<Desk, 256> desks;
  std::array<Order, 4096> orders;
};

struct Record {
  enum class Kind : uint8_t { started, returned, created, signal, callback, thread_ended, reaped };

  Kind kind;
  int thread;
  int process;
  Duration time;  // On the monotonic clock.
  int order;
  bool scripted;

  int error;
  Number result;  // For `created` the id, and for `reaped` the child.
  int desk;       // Of a created thread.
  size_t field_count;
  std::array<FieldValue, 4> fields;
  Duration clock_start;
  SignalInfo info;

  void add(Field field, Number value) { fields.at(field_count++) = {field, value}; }
};

inline Duration read_clock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return Timespec{time.tv_sec, time.tv_nsec}.duration();
}

}  // namespace timersim
