// A thread and a process as the kernel has them: those of proc/, with their timers and their calls.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <variant>

#include "kernel/signals/frame_stack.h"
#include "kernel/tasks/blocking_call.h"
#include "kernel/tasks/scheduler.h"
#include "kernel/time/cpu_clock.h"
#include "kernel/timers/id_pool.h"
#include "kernel/timers/interval_timer.h"
#include "kernel/timers/posix_timer.h"
#include "kernel/timers/timer_file.h"
#include "proc/process.h"

namespace timersim {

// What a thread is doing, or will do once it has seen to its signals.
struct Idle {};
struct Returning {
  Returning() noexcept : result(0) {}  // noexcept, so that std::variant builds it in place.
  explicit Returning(const Result<int64_t>& its_result) noexcept : result(its_result) {}

  Result<int64_t> result;
};
struct Computing {
  Duration left;  // As of when it last started running.
  CpuMode mode;
};
struct Calling {
  enum class Stage : uint8_t {
    under_way,
    interrupted,  // Whether it restarts depends on the signal.
    restarting,
  };
  Stage stage = Stage::under_way;
};
struct EnteringHandler {};  // That of its innermost frame.
using Activity = std::variant<Idle, Returning, Computing, Calling, EnteringHandler>;

// A handler that is running or is about to, and what its return puts back.
struct SignalFrame {
  Handler handler = Handler::by_default;
  SignalInfo info;
  Activity activity;
  std::unique_ptr<BlockingCall> call;
  SignalSet blocked;
};

struct Task : Thread, LinkedListHook {  // The hook is the scheduler's.
  Task(Tid its_id, TaskGroup& its_group);

  TaskGroup& group() const;
  System& system() const { return its_system; }

  // Starts or stops the CPU accounts.
  void set_running(bool runs);
  // Gives the thread something new to do, and gets it attended to.
  void begin(const Activity& next);
  // Begins a call, or its return if it has no need to sleep.
  void block_in(std::unique_ptr<BlockingCall> next);

  System& its_system;
  Activity activity;
  std::unique_ptr<BlockingCall>
      call;  // While it is Calling. Kept apart, so that an Activity is plain data.
  FrameStack<SignalFrame> frames;
  std::optional<SignalSet> blocked_before_suspend;
  bool roused = false;
  Seat seat;
  CpuClockSet cpu_clocks;
  IntervalTimers interval_timers;  // Those that the profile gives to each thread.
};

struct TaskGroup : Process {
  TaskGroup(Pid its_id, System& its_system);

  System& system;
  Task* leader = nullptr;        // Has the process's id, and is kept even after it has ended.
  std::map<Tid, Task*> running;  // Those that are computing.
  ExitStatus exit_status;

  TaskGroup* parent = nullptr;  // Null for an orphan, which is reaped when it ends.
  Tid parent_thread{};
  std::map<Pid, TaskGroup*> children;
  WaitQueue child_waiters;

  uint64_t pending_limit = std::numeric_limits<uint64_t>::max();
  int64_t sigqueue_entries = 0;

  CpuClockSet cpu_clocks;
  IntervalTimers interval_timers;
  IdPool timer_ids;
  PosixTimers posix_timers;
  PendingSignals held_aside;  // Of periodic timers, until their signal is no longer ignored.
  FileTable files;
};

inline TaskGroup& Task::group() const { return static_cast<TaskGroup&>(process); }

// Every Thread in a kernel is a Task.
inline Task& task_of(Thread& thread) { return static_cast<Task&>(thread); }

}  // namespace timersim
