// The program's threads and processes, each of which is both a real one and one of the model's.
#pragma once

#include <sys/types.h>

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <ostream>
#include <random>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "kernel/kernel.h"
#include "tools/exec/call.h"
#include "tools/exec/clock_desk.h"
#include "tools/exec/cpu_meter.h"
#include "tools/exec/exec.h"
#include "tools/exec/open_files.h"
#include "tools/exec/pacer.h"
#include "tools/exec/real/stops.h"
#include "tools/exec/real/tracee.h"
#include "tools/exec/recorder.h"
#include "tools/exec/signal_details.h"
#include "tools/exec/steering.h"
#include "tools/exec/time_stamps.h"

namespace timersim::exec {

struct StandIn;

// It is kept until the model has reaped it.
struct Process {
  Pid id;
  pid_t real;
  Instant started;
  Pid maker{};  // Its first parent.
  uid_t user = 0;
  Address vdso = 0;
  bool stopped = false;
  bool ended = false;
  bool borrows_memory = false;  // From its parent, which waits in vfork.
  bool is_clone = false;        // Its end does not send SIGCHLD, so a plain wait overlooks it.
  bool checks_leaks = false;    // See calls/leak_checker.cc.
  bool runs_python = false;     // See calls/files.cc.
  bool dumpable = true;     // As far as it knows. The real one always is, or it could not be read.
  std::optional<int> news;  // A wait status that its parent has yet to collect.
  CpuUsage children_usage;
  std::map<int, std::shared_ptr<StandIn>> stand_ins;  // By descriptor.
  std::map<Address, int> attachments;  // Of System V memory: the segment at each address.
  int64_t disk_requests = 0;           // Those from io_submit that it has yet to collect.
};

// A signal handler's frame on the real stack. The model has one for each.
struct HandlerFrame {
  Address context;      // Its ucontext_t, and the stack pointer at its sigreturn.
  Address stack_floor;  // Of the alternate stack, if it is on one.
  bool interrupts_idle_loop;
  std::optional<OpenCall> interrupted_call;
};

// A call that sleeps in the real kernel, while its thread waits in the model.
struct RealCall {
  struct FutexWait {
    Address word;
    uint32_t bits;
    uint64_t turn;  // Among all waiters.
  };

  Syscall call;
  // If set, the call is put off until this gives true. A wait that the model ends is then never
  // begun, which saves three stops.
  std::function<bool()> is_worth_making;
  // If set, this sees each true result. It may change it, and to kRestartAlways, negated, to have
  // the call made again.
  std::function<int64_t(Syscall&, int64_t)> sequel;
  std::optional<FutexWait> futex;    // One that has been put off, and that the tracer will wake.
  int64_t result = -kRestartAlways;  // An interruption, until there is a true one.
  std::optional<Source> source;
};

// What a thread is at that computes in the model without end, until the tracer says otherwise.
enum class Spin : uint8_t {
  none,
  idle,         // In a loop that changes nothing.
  reads_clock,  // It wants more readings, once the other threads have had their turns.
  computes,     // For long, where computation is not measured.
};

struct Thread {
  Thread(Stops& stops, pid_t real, Tid its_id, Process& its_process)
      : tracee(stops, real, its_process.real), id(its_id), process(its_process) {}

  Tracee tracee;
  Tid id;
  Process& process;
  std::shared_ptr<OpenFiles> files = std::make_shared<OpenFiles>();
  std::optional<Call> call;
  std::optional<RealCall> real_call;
  std::vector<HandlerFrame> frames;  // Innermost last.
  std::optional<OpenCall> open_call;
  int readings_shown = 0;  // In the trace, since its last call.
  CpuMeter meter;
  Duration busy_for;  // Since it last blocked.
  Spin spin = Spin::none;
  std::optional<Pid> held_by;  // A leak checker.
  Instant held_up_until;       // By the steering.
  bool has_sticky_timeouts = false;
  bool exited = false;
};

// Rare things, which cost the tracer time once the program has used them.
struct Habits {
  bool watches_files = false;  // So any use of a file may wake a thread.
  bool socket_timeouts = false;
  bool packet_stamps = false;
  bool ptys = false;
  bool real_futexes = false;  // It has done more with a private futex than the tracer can follow.
  bool own_filters = false;   // They might kill it for a call made on its behalf.
  bool unrepeatable = false;  // Its computation has had to be measured after all.
};

// Output that the real kernel may not have passed on yet.
struct Transit {
  std::map<Connection, std::pair<Tid, int>> senders;  // Who last wrote to it, by which descriptor.
  bool has_terminal_output = false;

  bool empty() const { return senders.empty() && !has_terminal_output; }
};

class World : private TraceListener {
 public:
  World(const KernelConfig& config, const Options& its_options, std::ostream& notes,
        TraceWriter* trace);
  // Kills every process that is left.
  ~World() override;

  // These take over a real process or thread that has just been made.
  Thread& add_process(pid_t real, Pid id, const Process* parent);
  Thread& add_thread(pid_t real, Tid id, Process& process);
  // Call before a new program's first instruction. Throws CannotRun.
  void prepare_program(Thread& thread);
  // Kills the real process, and forgets its threads. Its parent can then reap it.
  void destroy(Process& process);

  // For a number that is none of the run's, an id that the model never gives.
  static constexpr Tid kNobody{1};
  Tid model_id(pid_t real) const;
  pid_t real_id(int model) const;
  // Null unless it is a living thread of the run.
  Thread* find_thread(pid_t real);

  // One of the clocks that all threads share.
  Duration read_clock(ClockId clock) const;
  // The next bytes from the seed.
  std::string random_bytes(size_t count);

  void warn_once(const std::string& message);

 private:
  void on_trace(const TraceEvent& event) override;
  void on_change(const StateChange& change) override;

  std::ostream& notes_;
  std::set<std::string> warnings_;
  std::unordered_map<pid_t, Tid> model_ids_;  // These two also have those that have ended.
  std::unordered_map<int, pid_t> real_ids_;
  std::mt19937_64 random_;

 public:
  const Profile profile;
  const Options options;
  Habits habits;
  Recorder recorder;
  Pacer pacer;
  Stops stops;
  Kernel kernel;
  ClockDesk clock_desk{*this};
  TimeStamps stamps;
  SignalDetails signal_details;
  std::map<Pid, Process> processes;
  std::map<Tid, Thread> threads;
  std::map<FileId, int> exit_statuses;  // By the pidfds of the processes that have ended.
  std::set<FileId> inherited_channels;  // Pipes, sockets and terminals that lead out of the run.
  std::set<FileId> own_fifos;           // Named pipes that the program has made.
  Transit transit;
  uint64_t futex_waits = 0;
  uint64_t counter_readings = 0;  // By rdtsc.
  bool stirred = false;  // Something has been done that may have ended a real call's sleep.
};

// Makes the auxiliary vector's entry for the vDSO name ours.
void point_to_own_vdso(const Process& process, std::span<uint64_t> auxiliary_vector);

}  // namespace timersim::exec
