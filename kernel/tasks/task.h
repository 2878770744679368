// A thread and a process as the kernel has them: those of proc/, with their timers and their calls.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "kernel/files/file.h"
#include "kernel/tasks/blocking_call.h"
#include "kernel/tasks/scheduler.h"
#include "kernel/time/cpu_clock.h"
#include "kernel/timers/cpu_limit.h"
#include "kernel/timers/id_pool.h"
#include "kernel/timers/interval_timer.h"
#include "kernel/timers/posix_timer.h"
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
  // Saves the thread's activity and mask, and takes over its call.
  SignalFrame(Task& task, Handler its_handler, const SignalInfo& its_info);

  Handler handler;
  SignalInfo info;
  Activity activity;
  std::unique_ptr<BlockingCall> call;
  SignalSet blocked;
};

struct Task : Thread, SchedulerHook {
  Task(Tid its_id, ThreadGroup& its_group);

  ThreadGroup& group() const;
  System& system() const { return its_system; }

  // Starts or stops the CPU accounts.
  void set_running(bool runs);
  // Gives the thread something new to do, and wakes it.
  void begin(const Activity& next);
  // Begins a call, or its return if it has no need to sleep.
  void block_in(std::unique_ptr<BlockingCall> next);

  System& its_system;
  Activity activity;
  std::unique_ptr<BlockingCall> call;   // While it is Calling.
  std::vector<SignalFrame> frames;      // Its handlers, innermost last.
  std::optional<SignalSet> saved_mask;  // To be put back when sigsuspend or its like returns.
  bool roused = false;                  // See Kernel::rouse.
  SchedEntity sched;
  Duration timer_slack;
  Duration default_timer_slack;  // What it started with.
  CpuClockSet cpu_clocks;
  IntervalTimers interval_timers;  // Those that the profile gives to each thread.
};

struct ThreadGroup : Process {
  ThreadGroup(Pid its_id, System& its_system);

  System& system;
  WaitQueue signalfd_readers;
  Task* leader = nullptr;        // Has the process's id, and is kept even after it has ended.
  std::map<Tid, Task*> running;  // Those that are computing.
  ExitStatus exit_status;

  ThreadGroup* parent = nullptr;  // Null for an orphan, which is reaped when it ends.
  Tid parent_thread{};
  std::optional<Signal> exit_signal;  // If it is not SIGCHLD.
  bool is_subreaper = false;
  std::map<Pid, ThreadGroup*> children;
  WaitQueue child_waiters;

  CpuUsage children_usage;  // Of those that it has waited for, and of theirs.

  ResourceLimit pending_limit;
  // Counted against SIGQUEUE_MAX. The entries share it, since they can outlive their sender.
  std::shared_ptr<int64_t> sigqueue_entries;
  ResourceLimit cpu_limit;
  std::unique_ptr<CpuLimitTimer> cpu_limit_timer;

  CpuClockSet cpu_clocks;
  IntervalTimers interval_timers;
  IdPool timer_ids;
  bool chooses_timer_ids = false;
  PosixTimers posix_timers;
  PendingSignals ignored_timers;  // Periodic timers that wait for their signal to get a handler.
  FileTable files;
};

inline ThreadGroup& Task::group() const { return static_cast<ThreadGroup&>(process); }

// Every Thread in a kernel is a Task.
inline Task& task_of(Thread& thread) { return static_cast<Task&>(thread); }

}  // namespace timersim
