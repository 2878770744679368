// The main loop. The model says which thread goes on, and that one alone runs, up to its next
// system call. Time passes only when no thread has anything more to do at this instant.
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <limits>
#include <system_error>
#include <tuple>

#include "tools/exec/connections.h"
#include "tools/exec/deadlock.h"
#include "tools/exec/delivery.h"
#include "tools/exec/exec.h"
#include "tools/exec/outside.h"
#include "tools/exec/real/idle_loop.h"
#include "tools/exec/real/launch.h"
#include "tools/exec/real_call.h"
#include "tools/exec/stand_in.h"
#include "tools/exec/turns.h"

namespace timersim::exec {
namespace {

constexpr Pid kFirstProcess = process_led_by(Kernel::kFirstThread);

// In simulated time, for the processes that outlive the first.
constexpr Duration kLastWords = 100_ms;

// A network could take as long, so such a step need not wait for output in transit.
constexpr Duration kShortStep = 500_us;

// In real time.
constexpr Duration kLookOutEvery = 10_ms;  // For signals from outside.
constexpr Duration kDeadlockAfter = 100_ms;
constexpr Duration kLongestTransit = 250_ms;  // TCP acknowledges within 200 ms.

class Supervisor {
 public:
  Supervisor(const KernelConfig& config, const Options& options, std::ostream& notes,
             TraceWriter* trace)
      : world_(config, options, notes, trace) {}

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
        if (steering_ != nullptr) steering_->check_limits();
        if (world_.habits.packet_stamps) {
          world_.stamps.note_instant(world_.read_clock(ClockId::realtime));
        }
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
    if (steering_ != nullptr) steering_->on_start(world_);
    world_.inherited_channels = open_channels();
    const pid_t real = launch(command, world_.stops, world_.options.seed.has_value());
    const InheritedSignals inherited = signals_of(real);
    world_.prepare_program(world_.add_process(real, kFirstProcess, nullptr));
    std::ignore = kernel_.sigprocmask(first, MaskChange::set,
                                      SignalSet::from_bits(inherited.blocked), nullptr);
    SignalSet::from_bits(inherited.ignored).for_each([&](Signal signal) {
      std::ignore =
          kernel_.sigaction(first, signal, SignalAction{.handler = Handler::ignore}, nullptr);
    });
    rlimit limit = {};
    getrlimit(RLIMIT_SIGPENDING, &limit);
    std::ignore = kernel_.setrlimit(first, Resource::pending_signals, limit.rlim_cur);
    getrlimit(RLIMIT_CPU, &limit);
    std::ignore = kernel_.setrlimit(first, Resource::cpu_seconds,
                                    ResourceLimit{limit.rlim_cur, limit.rlim_max});
    kernel_.compute(first, 0_ns, CpuMode::user);

    // The tracer holds a descriptor for each of the program's timerfds.
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }

  // ---- Upcalls ----

  void handle(const Resumed& resumed) {
    Thread& thread = world_.threads.at(resumed.thread);
    thread.call ? finish_call(world_, thread, resumed.result) : take_turn(world_, thread);
    post_real_signals(world_, thread);
    stuck_since_.reset();
    look_out();
  }

  void handle(const HandlerEntered& entered) {
    Thread& thread = world_.threads.at(entered.thread);
    const Interruption interruption = kernel_.hand_over(entered, thread.frames.size());
    if (thread.call)
      finish_call(world_, thread, interruption.result.value_or(fail(kRestartAlways)));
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
    process.news = W_EXITCODE(ended.status.code, ended.status.signal);
    world_.exit_statuses[pidfd_id_of(process.real)] = *process.news;
    world_.destroy(process);
    if (ended.process == kFirstProcess) {
      status_ = ended.status;
      closing_time_ = kernel_.now() + kLastWords;
      for (const auto& [id, thread] : world_.threads) {
        closing_time_ = std::max(closing_time_, thread.held_up_until + kLastWords);
      }
    }
    for (auto& [id, child] : world_.processes) {
      if (child.maker == ended.process) child.is_clone = false;
    }
    release_threads(world_, ended.process);
    std::erase_if(world_.processes, [&](const auto& entry) {
      const Tid first = first_thread_of(entry.first);
      return entry.second.ended && !kernel_.post_signal(first, Kernel::Extent::process, {});
    });
  }

  void handle(Pause /*time_reached*/) {
    look_out();
    if (!settle() && !awaits_output_in_transit()) let_time_pass();
  }

  // ---- Between turns ----

  // Finds out what the real kernel has done meanwhile. False if nothing has changed.
  bool settle() {
    const bool stirred = world_.stirred;
    // Calls that move data a piece at a time wake each other, and may do so behind the first look.
    const auto is_in_kernel = [](const auto& entry) { return entry.second.tracee.is_in_kernel(); };
    if (!look_around()) {
      world_.stirred = stirred && std::ranges::count_if(world_.threads, is_in_kernel) > 1;
      if (!world_.stirred || !look_around()) return false;
    }
    in_transit_since_.reset();
    return true;
  }

  bool look_around() {
    update_stand_ins(world_);
    const bool stirred = std::exchange(world_.stirred, false);
    bool changed = false;
    for (auto& [id, thread] : world_.threads) {
      if (stirred && look_at_real_side(thread)) changed = world_.stirred = true;
      if (thread.process.stopped || thread.held_up_until > kernel_.now()) continue;
      const bool loop_is_over = thread.spin == Spin::idle && !is_in_idle_loop(thread.tracee);
      if (loop_is_over || (thread.call && thread.call->is_wait_over())) {
        thread.spin = Spin::none;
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

  bool awaits_output_in_transit() {
    if (world_.transit.empty()) return false;
    const bool is_on_its_way =
        deliver_output_in_transit(world_) && kernel_.next_event() > kernel_.now() + kShortStep;
    world_.stirred = true;
    if (settle()) return true;
    if (!is_on_its_way) in_transit_since_.reset();
    if (is_on_its_way && !in_transit_since_) in_transit_since_ = real_time();
    if (!is_on_its_way || real_time() - *in_transit_since_ > kLongestTransit) return false;
    listen(1_ms);
    return true;
  }

  void let_time_pass() {
    const Instant next = std::min(kernel_.next_event(), closing_time_);
    const Source* const awaited = source_to_wait_for();
    const Instant limit = awaited ? std::min(next, kernel_.now() + Pacer::kStep) : next;
    if (let_a_spinner_go_on(world_, limit, last_spinner_)) return;
    if (awaited != nullptr) return keep_pace(limit, *awaited);
    world_.pacer.release();
    if (next != Instant::never()) {
      allowed_ = next;
      return;
    }
    const auto may_go_on = [this](const auto& entry) { return may_yet_go_on(entry.second); };
    if (!stuck_since_ || std::ranges::any_of(world_.threads, may_go_on)) {
      stuck_since_ = real_time();
    }
    if (real_time() - *stuck_since_ > kDeadlockAfter) {
      if (steering_ != nullptr) steering_->on_deadlock();
      throw CannotRun{describe_deadlock(world_)};
    }
    listen(kLookOutEvery);
  }

  // In a closed run, time does not wait for a thread that reads its standard input. But with
  // nothing else to do, timersim does.
  bool may_yet_go_on(const Thread& thread) const {
    if (thread.process.stopped) return false;
    return (thread.spin == Spin::idle && steering_ == nullptr) ||
           (thread.real_call && source_awaited_by(*thread.call).kind > Source::Kind::door);
  }

  // Null if all that any thread waits for must come from the run.
  const Source* source_to_wait_for() {
    const Source* widest = world_.pacer.source_looked_at(kernel_.now());
    for (auto& [id, thread] : world_.threads) {
      if (!thread.real_call || thread.process.stopped) continue;
      RealCall& real = *thread.real_call;
      if (!real.source) real.source = source_that_holds_up(*thread.call);
      if (real.source->kind == Source::Kind::run) continue;
      if (widest == nullptr || real.source->kind > widest->kind) widest = &*real.source;
      // Only a call that is really asleep wakes the tracer as soon as input comes.
      if (std::exchange(real.is_worth_making, nullptr)) world_.stirred = true;
    }
    return widest;
  }

  void keep_pace(Instant next, const Source& awaited) {
    if (world_.stirred) return;
    const Duration early = world_.pacer.delay_before(kernel_.now(), next);
    if (early <= 0_ns) {
      allowed_ = next;
      return;
    }
    held_to_real_time_ += std::min(early, kLookOutEvery);
    if (awaited.kind == Source::Kind::door && held_to_real_time_ * 2 >= Pacer::kStep &&
        !std::exchange(has_named_a_door_, true)) {
      world_.warn_once(fmt::format(
          "time passes no faster than real time, because input could come from outside the run "
          "through {}. If none will, use --closed",
          awaited.door));
    }
    listen(std::min(early, kLookOutEvery));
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
      std::ignore = kernel_.post_signal(Kernel::kFirstThread, Kernel::Extent::process,
                                        world_.signal_details.to_model(info));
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
  Steering* const steering_ = world_.options.steering;
  ExitStatus status_;
  Instant allowed_;  // How far the model may go in its next run.
  Instant closing_time_ = Instant::never();
  std::optional<Duration> stuck_since_;
  std::optional<Duration> in_transit_since_;
  Duration next_look_;
  Duration held_to_real_time_;
  Tid last_spinner_{};
  bool has_named_a_door_ = false;
};

}  // namespace

bool has_linux_interface(const Profile& profile) {
  return profile.numbering == Numbering::of_linux && !profile.aix_calls;
}

ExitStatus run_program(const std::vector<std::string>& command, KernelConfig config,
                       std::ostream& notes, TraceWriter* trace, const Options& options) {
  config.max_steps = std::numeric_limits<int64_t>::max();
  try {
    return Supervisor(config, options, notes, trace).run(command);
  } catch (const std::system_error& error) {
    throw CannotRun{error.what()};
  }
}

}  // namespace timersim::exec
