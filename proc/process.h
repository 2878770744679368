// A process and its threads, as far as signals and CPU time are concerned.
#pragma once

#include <boost/intrusive/list.hpp>
#include <cstdint>

#include "proc/cpu_account.h"
#include "proc/dispositions.h"
#include "proc/ids.h"
#include "proc/pending_signals.h"
#include "proc/signal.h"
#include "proc/signal_table.h"

namespace timersim {

struct Process;

struct Thread : boost::intrusive::list_base_hook<> {
  Thread(Tid its_id, Process& its_process, Tick tick)
      : cpu(tick), id(its_id), process(its_process) {}

  // What it could take now, from its own queue or the process's.
  SignalSet deliverable() const;
  // Whether to wake it for `signal`: not if it blocks it, or has been woken for another already.
  bool wants_signal(Signal signal) const;
  // Whether it blocks `signal`, or would but for the sigtimedwait that it is in.
  bool blocks_by_choice(Signal signal) const { return (blocked | real_blocked).contains(signal); }

  CpuAccount cpu;
  SignalSet real_blocked;  // The mask from before a sigtimedwait that is under way; else empty.
  // What every signal touches comes last, here and in Process: see PosixTimer::prepare.
  Tid id;
  bool signal_pending = false;  // It must look at its signals before it returns to user mode.
  bool running = false;         // It is using a CPU.
  bool ended = false;
  Process& process;
  SignalSet blocked;
  PendingSignals pending;
};

enum class ProcessState : uint8_t { alive, stopped, dying, zombie };

struct Process {
  using Threads = boost::intrusive::list<Thread>;

  Process(Pid its_id, const SignalTable& its_signals, Tick tick)
      : cpu(tick), id(its_id), signals(its_signals) {}

  void add(Thread& thread) { threads.push_back(thread); }
  void remove(Thread& thread);
  // The thread after `thread`, going round.
  Thread& next_after(Thread& thread);

  // Whether the action for `signal` is to do nothing, by request or by default.
  bool ignores(Signal signal) const;

  // The thread to be told of a signal for the whole process: `preferred` if it can take it, else
  // the next that can, going round from the last one so found. Null if none can.
  Thread* choose_thread(Signal signal, Thread& preferred);

  Threads threads;  // Those that have not ended, oldest first.
  CpuAccount cpu;
  const Pid id;
  ProcessState state = ProcessState::alive;
  const SignalTable& signals;
  Dispositions actions;
  PendingSignals pending;

 private:
  Thread* choose_another(Signal signal);

  Thread* last_chosen_ = nullptr;  // One of `threads`, or null for the first.
};

inline SignalSet Thread::deliverable() const {
  return (pending.signals() | process.pending.signals()) - blocked;
}

inline bool Thread::wants_signal(Signal signal) const {
  if (ended || blocked.contains(signal)) return false;
  if (signal == process.signals.kill) return true;
  if (process.state == ProcessState::stopped) return false;
  return running || !signal_pending;
}

inline bool Process::ignores(Signal signal) const {
  const Handler handler = actions.of(signal).handler;
  return handler == Handler::ignore ||
         (handler == Handler::by_default && signals.ignored_by_default.contains(signal));
}

inline Thread* Process::choose_thread(Signal signal, Thread& preferred) {
  if (preferred.wants_signal(signal)) return &preferred;
  return choose_another(signal);
}

}  // namespace timersim
