// The main loop. The model says which thread goes on, and that one alone runs, up to its next
// system call. Time passes only when no thread has anything more to do at this instant.
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <limits>
#include <system_error>
#include <tuple>

#include "tools/exec/calls/services.h"
#include "tools/exec/deadlock.h"
#include "tools/exec/delivery.h"
#include "tools/exec/exec.h"
#include "tools/exec/outside.h"
#include "tools/exec/real/idle_loop.h"
#include "tools/exec/real/launch.h"
#include "tools/exec/real_call.h"
#include "tools/exec/stand_in.h"

namespace timersim::exec {
namespace {

constexpr Pid kFirstProcess = process_led_by(Kernel::kFirstThread);

// In simulated time, for the processes that outlive the first.
constexpr Duration kLastWords = 100_ms;

// In real time.
constexpr Duration kSlice = 500_us;
constexpr Duration kLookOutEvery = 10_ms;  // For signals from outside.
constexpr Duration kDeadlockAfter = 100_ms;

class Supervisor {
 public:
  Supervisor(const KernelConfig& config, std::ostream& notes, TraceWriter* trace)
      : world_(config, notes, trace) {}

  ExitStatus run(const std::vector<std::string>& command) {
    try {
      start(command);
      follow();
    } catch (const Vanished&) {
      status_ = {.signal = SIGKILL};  // Before its first instruction.
    } catch (const CannotRun& failure) {
      world_.recorder.finish(kernel_.now(), failure.message);
      throw;
    }
    world_.recorder.finish(kernel_.now());
    if (world_.recorder.was_cut_short()) {
      world_.warn_once(
          fmt::format("the trace has only the first {} events", Recorder::kMostEvents));
    }
    return status_;
  }

 private:
  void follow() {
    while (!world_.threads.empty() && kernel_.now() < closing_time_) {
      try {
        const Upcall upcall = kernel_.run_until(std::max(allowed_, kernel_.now()));
        allowed_ = {};
        std::visit([&](const auto& what) { handle(what); }, upcall);
      } catch (const Vanished& vanished) {
        kill_in_model(vanished.process);
      }
    }
    const auto left =
        std::ranges::count_if(world_.processes, [](auto& p) { return !p.second.ended; });
    if (left > 0) {
      world_.warn_once(fmt::format("killed {} process{} that the program left behind", left,
                                   left == 1 ? "" : "es"));
    }
  }

  // The model's first process inherits from timersim what the real one does.
  void start(const std::vector<std::string>& command) {
    const Tid first = Kernel::kFirstThread;
    world_.inherited_channels = open_channels();
    const pid_t real = launch(command, world_.stops);
    const InheritedSignals inherited = signals_of(real);
    prepare_program(world_.add_process(real, kFirstProcess, nullptr).tracee);
    std::ignore = kernel_.sigprocmask(first, MaskChange::set,
                                      SignalSet::from_bits(inherited.blocked), nullptr);
    SignalSet::from_bits(inherited.ignored).for_each([&](Signal signal) {
      std::ignore =
          kernel_.sigaction(first, signal, SignalAction{.handler = Handler::ignore}, nullptr);
    });
    rlimit limit = {};
    getrlimit(RLIMIT_SIGPENDING, &limit);
    std::ignore = kernel_.setrlimit(first, Resource::pending_signals, limit.rlim_cur);
    kernel_.compute(first, 0_ns, CpuMode::user);

    // The tracer holds a descriptor for each of the program's timerfds.
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }

  // ---- Upcalls ----

  void handle(const Resumed& resumed) {
    Thread& thread = world_.threads.at(resumed.thread);
    thread.call ? finish_call(thread, resumed.result) : take_turn(thread);
    post_real_signals(world_, thread);
    stuck_since_.reset();
    look_out();
  }

  void handle(const HandlerEntered& entered) {
    Thread& thread = world_.threads.at(entered.thread);
    const Interruption interruption = kernel_.hand_over(entered, thread.frames.size());
    if (thread.call) finish_call(thread, interruption.result.value_or(fail(kRestartAlways)));
    push_handlers(world_, thread, interruption);
    post_real_signals(world_, thread);
  }

  // Threads that end with their process, or by an exec, are seen to there.
  void handle(const ThreadEnded& ended) {
    const auto found = world_.threads.find(ended.thread);
    if (found != world_.threads.end() && found->second.exited) world_.threads.erase(found);
  }

  void handle(const ProcessEnded& ended) {
    Process& process = world_.processes.at(ended.process);
    world_.destroy(process);
    process.news = W_EXITCODE(ended.status.code, ended.status.signal);
    if (ended.process == kFirstProcess) {
      status_ = ended.status;
      closing_time_ = kernel_.now() + kLastWords;
    }
    for (auto& [id, child] : world_.processes) {
      if (child.parent == &process) child.parent = nullptr;
    }
    std::erase_if(world_.processes, [&](const auto& entry) {
      const Tid first = first_thread_of(entry.first);
      return entry.second.ended && !kernel_.post_signal(first, Kernel::Extent::process, {});
    });
  }

  void handle(Pause /*time_reached*/) {
    look_out();
    if (!settle()) let_time_pass();
  }

  // ---- A thread's turn ----

  void take_turn(Thread& thread) {
    using End = Tracee::Turn::End;
    if (thread.in_idle_loop) {
      thread.tracee.halt();
      if (keeps_idling(thread)) return;
    }
    const Tracee::Turn turn = thread.tracee.run(kSlice);
    drop_abandoned_handlers(world_, thread);
    if (turn.end == End::slice_used && keeps_idling(thread)) return;
    // The computation comes first. A call that followed it is simply made again.
    if (const Duration cost = thread.meter.for_computation(turn.computed); cost > 0_ns) {
      kernel_.compute(thread.id, cost, CpuMode::user);
    } else if (turn.end == End::call) {
      if (const Reply reply = serve(thread.call.emplace(world_, thread)))
        finish_call(thread, *reply);
    }
  }

  // An idle loop computes in the model alone, until a handler or settle() ends it.
  bool keeps_idling(Thread& thread) {
    thread.in_idle_loop = is_in_idle_loop(thread.tracee);
    if (thread.in_idle_loop) kernel_.compute(thread.id, Duration::max(), CpuMode::user);
    return thread.in_idle_loop;
  }

  void finish_call(Thread& thread, const Return& from_model) {
    Call& call = *thread.call;
    const Return result = call.finish(from_model);
    world_.recorder.on_return(call, result);
    if (result != fail(kJustReturn) && result != fail(kRestartAlways)) {
      thread.tracee.set_result(result ? *result : -result.error());
    }
    const bool has_waited = kernel_.now() > call.began;
    const Effort effort = result == fail(EAGAIN) ? Effort::poll : call.effort;
    const bool is_sigreturn = call.made.number == SYS_rt_sigreturn;
    thread.call.reset();
    if (has_waited) return thread.meter.rest();
    // After a sigreturn the model may have another handler to enter, which must not be displaced.
    const CpuMeter::Charge charge = thread.meter.for_call(effort);
    if (charge.amount > 0_ns && !is_sigreturn)
      kernel_.compute(thread.id, charge.amount, charge.mode);
  }

  // ---- Between turns ----

  // Finds out what the real kernel has done meanwhile. False if nothing has changed.
  bool settle() {
    update_stand_ins(world_);
    const bool stirred = std::exchange(world_.stirred, false);
    bool changed = false;
    for (auto& [id, thread] : world_.threads) {
      if (stirred && look_at_real_side(thread)) changed = world_.stirred = true;
      if (thread.process.stopped) continue;
      const bool loop_is_over = thread.in_idle_loop && !is_in_idle_loop(thread.tracee);
      if (loop_is_over || (thread.call && thread.call->is_wait_over())) {
        thread.in_idle_loop = false;
        kernel_.wake(id);
        changed = true;
      }
    }
    return changed;
  }

  bool look_at_real_side(Thread& thread) {
    if (world_.stops.end_of(thread.tracee.id())) throw Vanished{thread.process.real};
    if (!thread.tracee.is_in_kernel()) thread.tracee.fetch_signals();
    return post_real_signals(world_, thread) || (thread.real_call && follow_real_call(thread));
  }

  void let_time_pass() {
    const Instant next = std::min(kernel_.next_event(), closing_time_);
    if (world_.pacer.is_looking_for_input(kernel_.now()) ||
        std::ranges::any_of(world_.threads, [](auto& entry) { return is_held_up(entry.second); })) {
      return keep_pace(std::min(next, kernel_.now() + Pacer::kStep));
    }
    world_.pacer.release();
    if (next != Instant::never()) {
      allowed_ = next;
      return;
    }
    const bool spins = std::ranges::any_of(world_.threads, [](const auto& entry) {
      return entry.second.in_idle_loop && !entry.second.process.stopped;
    });
    if (!stuck_since_ || spins) stuck_since_ = real_time();
    if (real_time() - *stuck_since_ > kDeadlockAfter) throw CannotRun{describe_deadlock(world_)};
    listen(kLookOutEvery);
  }

  static bool is_held_up(Thread& thread) {
    if (!thread.real_call || thread.process.stopped) return false;
    std::optional<bool>& answer = thread.real_call->awaits_outside;
    if (!answer) answer = awaits_outside(*thread.call);
    return *answer;
  }

  void keep_pace(Instant next) {
    const Duration early = world_.pacer.delay_before(kernel_.now(), next);
    if (early > 0_ns) return listen(std::min(early, kLookOutEvery));
    allowed_ = next;
  }

  void listen(Duration patience) {
    world_.stops.listen(patience);
    next_look_ = {};
  }

  // A terminal signals the program's processes itself. What others send timersim is passed on.
  void look_out() {
    const Duration now = real_time();
    if (now < next_look_) return;
    next_look_ = now + kLookOutEvery;
    world_.stirred = true;
    world_.stops.listen(0_ns);
    for (const siginfo_t& info : world_.stops.take_own_signals()) {
      if (info.si_code == SI_KERNEL && shares_process_group()) continue;
      std::ignore =
          kernel_.post_signal(Kernel::kFirstThread, Kernel::Extent::process, to_model(info));
    }
  }

  bool shares_process_group() const {
    return std::ranges::any_of(world_.processes, [](const auto& entry) {
      return !entry.second.ended && getpgid(entry.second.real) == getpgrp();
    });
  }

  void kill_in_model(pid_t process) {
    std::ignore =
        kernel_.post_signal(world_.model_id(process), Kernel::Extent::process, {.signal = SIGKILL});
  }

  World world_;
  Kernel& kernel_ = world_.kernel;
  ExitStatus status_;
  Instant allowed_;  // How far the model may go in its next run.
  Instant closing_time_ = Instant::never();
  std::optional<Duration> stuck_since_;
  Duration next_look_;
};

}  // namespace

bool has_linux_interface(const Profile& profile) {
  return profile.numbering == Numbering::of_linux && !profile.aix_calls;
}

ExitStatus run_program(const std::vector<std::string>& command, KernelConfig config,
                       std::ostream& notes, TraceWriter* trace) {
  config.max_steps = std::numeric_limits<int64_t>::max();
  try {
    return Supervisor(config, notes, trace).run(command);
  } catch (const std::system_error& error) {
    throw CannotRun{error.what()};
  }
}

}  // namespace timersim::exec
