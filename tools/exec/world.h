// The program's threads and processes, each of which is both a real one and one of the model's.
#pragma once

#include <sys/types.h>

#include <map>
#include <memory>
#include <optional>
#include <ostream>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "kernel/kernel.h"
#include "tools/exec/call.h"
#include "tools/exec/cpu_meter.h"
#include "tools/exec/pacer.h"
#include "tools/exec/real/stops.h"
#include "tools/exec/real/tracee.h"
#include "tools/exec/recorder.h"

namespace timersim::exec {

struct StandIn;

using FileId = std::pair<dev_t, ino_t>;

// It is kept until the model has reaped it.
struct Process {
  Pid id;
  pid_t real;
  Process* parent = nullptr;  // Null for the first, and for an orphan.
  bool stopped = false;
  bool ended = false;
  bool borrows_memory = false;  // From its parent, which waits in vfork.
  std::optional<int> news;      // A wait status that its parent has yet to collect.
  CpuUsage children_usage;
  std::map<int, std::shared_ptr<StandIn>> stand_ins;  // By descriptor.
};

// A signal handler's frame on the real stack. The model has one for each.
struct HandlerFrame {
  Address context;      // Its ucontext_t, and the stack pointer at its sigreturn.
  Address stack_floor;  // Of the alternate stack, if it is on one.
  bool interrupts_idle_loop;
};

// A call that sleeps in the real kernel, while its thread waits in the model.
struct RealCall {
  Syscall call;
  int64_t result = -kRestartAlways;  // An interruption, until there is a true one.
  std::optional<bool> awaits_outside;
};

struct Thread {
  Thread(Stops& stops, pid_t real, Tid its_id, Process& its_process)
      : tracee(stops, real, its_process.real), id(its_id), process(its_process) {}

  Tracee tracee;
  Tid id;
  Process& process;
  std::optional<Call> call;
  std::optional<RealCall> real_call;
  std::vector<HandlerFrame> frames;  // Innermost last.
  CpuMeter meter;
  bool in_idle_loop = false;
  bool exited = false;
};

class World : private TraceListener {
 public:
  World(const KernelConfig& config, std::ostream& notes, TraceWriter* trace);
  // Kills every process that is left.
  ~World() override;

  // These take over a real process or thread that has just been made.
  Thread& add_process(pid_t real, Pid id, Process* parent);
  Thread& add_thread(pid_t real, Tid id, Process& process);
  // Kills the real process, and forgets its threads. Its parent can then reap it.
  void destroy(Process& process);

  // For a number that is none of the run's, an id that the model never gives.
  static constexpr Tid kNobody{1};
  Tid model_id(pid_t real) const;
  pid_t real_id(int model) const;

  void warn_once(const std::string& message);

 private:
  void on_trace(const TraceEvent& event) override;
  void on_change(const StateChange& change) override;

  std::ostream& notes_;
  std::set<std::string> warnings_;
  std::unordered_map<pid_t, Tid> model_ids_;  // These two also have those that have ended.
  std::unordered_map<int, pid_t> real_ids_;

 public:
  const Profile profile;
  Recorder recorder;
  Pacer pacer;
  Stops stops;
  Kernel kernel;
  std::map<Pid, Process> processes;
  std::map<Tid, Thread> threads;
  std::set<FileId> inherited_channels;  // Pipes and sockets that lead out of the run.
  std::set<FileId> own_fifos;           // Named pipes that the program has made.
  bool stirred = false;  // Something has been done that may have ended a real call's sleep.
};

}  // namespace timersim::exec
