// Random programs over every family of calls. With --config=sanitize it tests lifetimes.
// TIMERSIM_STRESS_SEEDS sets the number of seeds for each profile and count of CPUs.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <map>
#include <random>
#include <set>

#include "tests/kernel/program.h"

namespace timersim {
namespace {

// Makes calls at random, but only when kernel.h allows them. The first thread does nothing but
// fork, so that a run goes on when its processes have died.
class RandomProgram : TraceListener {
 public:
  RandomProgram(const KernelConfig& config, uint64_t seed)
      : config_(config), random_(seed), kernel_(config, this) {}

  // Gives every trace event and upcall, as numbers.
  std::vector<int64_t> run(int moves) {
    must(kernel_.sigprocmask(kMain, MaskChange::set, table_.all, nullptr));
    for (const Signal signal :
         {table_.alarm, table_.virtual_alarm, table_.profiling_alarm, table_.real_time.min}) {
      must(kernel_.sigaction(kMain, signal, action(Handler{2}), nullptr));
    }
    for (int move = 0; move < moves && kernel_.is_alive(kMain); ++move) {
      const Upcall next = kernel_.run_until(kernel_.now() + pick({0_ns, 0_ns, 1_ms, 4_ms, 25_ms}));
      record_.push_back(static_cast<int64_t>(next.index()));
      std::visit([this](const auto& upcall) { answer(upcall); }, next);
    }
    return record_;
  }

 private:
  void answer(const HandlerEntered& entered) {
    ++depth_[entered.thread];
    go_on(entered.thread);
  }
  void answer(const Resumed& resumed) {
    record_.push_back(resumed.result ? *resumed.result : -resumed.result.error());
    go_on(resumed.thread);
  }
  void answer(const ThreadEnded& ended) {
    EXPECT_FALSE(kernel_.is_alive(ended.thread));
    idle_.erase(ended.thread);
  }
  void answer(const ProcessEnded& ended) {
    EXPECT_FALSE(kernel_.is_alive(first_thread_of(ended.process)));
  }
  void answer(Pause pause) {
    ASSERT_EQ(pause, Pause::time_reached);
    state_ = kernel_.snapshot();
    std::vector<Tid> free;
    for (const ProcessSnapshot& process : state_.processes) {
      if (process.state != ProcessState::alive) continue;
      expect_nothing_overlooked(process);
      for (const ThreadState& thread : process.threads) {
        if (thread.handler_depth == 0 && idle_.contains(thread.id)) free.push_back(thread.id);
      }
    }
    if (!free.empty()) {
      const Tid self = free[below(free.size())];
      one_in(2) ? kernel_.rouse(self) : call(self);
    } else if (one_in(3)) {
      const Tid child = first_thread_of(kernel_.fork(kMain));
      must(kernel_.sigprocmask(child, MaskChange::set, signal_set(), nullptr));
      idle_.insert(child);
    }
  }

  // At a pause, everything that could happen at this instant has happened.
  void expect_nothing_overlooked(const ProcessSnapshot& process) const {
    for (const ThreadState& thread : process.threads) {
      const SignalSet deliverable = (process.pending | thread.pending) - thread.blocked;
      EXPECT_TRUE(config_.cpus > 0 || deliverable.empty()) << "signal " << deliverable.lowest();
    }
    for (const TimerState& timer : process.timers) {
      if (timer.phase != TimerState::Phase::armed || timer.on_cpu_clock) continue;
      const bool silent = timer.timer.kind == TimerRef::Kind::posix && timer.signal == 0;
      const bool is_prompt =
          config_.profile.highres && config_.profile.highres_exception == HighresException::none;
      EXPECT_TRUE(silent || !is_prompt || timer.setting.value > 0_ns);
    }
  }

  // The thread is in its own code.
  void go_on(Tid self) {
    ASSERT_TRUE(kernel_.is_alive(self));
    const bool in_handler = depth_[self] > 0;
    if (!in_handler) idle_.erase(self);
    if (!one_in(in_handler ? 2 : 5)) return call(self);
    if (in_handler && one_in(6)) {
      depth_[self] = 0;
      idle_.erase(self);
      return must(kernel_.siglongjmp(self, one_in(2)));
    }
    if (in_handler) {
      --depth_[self];
      return kernel_.sigreturn(self);
    }
    kernel_.idle(self);
    idle_.insert(self);
  }

  void call(Tid self) {
    switch (below(11)) {
      case 10: return record_.push_back(other_call(self));
      case 0:
      case 1: return blocking_call(self);
      case 2: return process_call(self);
      case 3:
      case 4:
      case 5: return record_.push_back(signal_call(self));
      default: return record_.push_back(timer_call(self));
    }
  }

  void blocking_call(Tid self) {
    if (depth_[self] == 0) idle_.erase(self);
    const Timespec wait = Timespec::from(time());
    switch (below(18)) {
      case 0: return kernel_.nanosleep(self, wait, &times_.emplace_back());
      case 1: return kernel_.clock_nanosleep(self, clock(), flags(), wait, &times_.emplace_back());
      case 2: return kernel_.slow_read(self, time());
      case 3: return kernel_.read(self, file(), &counts_.emplace_back(), &infos_.emplace_back());
      case 4: return kernel_.pause(self);
      case 5: return kernel_.sigsuspend(self, signal_set());
      case 6: return kernel_.sigtimedwait(self, signal_set(), wait, nullptr);
      case 7: return kernel_.sigtimedwait(self, table_.all, nullptr, nullptr);
      case 8: return kernel_.waitpid(self, process(), nullptr);
      case 9: return kernel_.cond_timedwait(self, clock(), wait);
      case 10:
      case 11:
      case 12: {
        const In<SignalSet> mask = one_in(2) ? In<SignalSet>(signal_set()) : nullptr;
        const PollRequest request{pick({PollRequest::Call::poll, PollRequest::Call::select}),
                                  {file(), file()},
                                  wait,
                                  mask};
        return kernel_.poll(self, request, nullptr, &times_.emplace_back());
      }
      default: return kernel_.compute(self, time(), pick({CpuMode::user, CpuMode::kernel}));
    }
  }

  void process_call(Tid self) {
    const size_t choice = below(12);
    if (choice < 5) {
      idle_.insert(kernel_.create_thread(self));
    } else if (choice < 7) {
      idle_.insert(first_thread_of(kernel_.fork(self)));
    } else if (choice < 10) {
      kernel_.exit_thread(self);
    } else if (choice < 11) {
      kernel_.exit(self, 3);
    } else {
      // The caller may take over an id, whose former thread's state must not stay with it.
      const bool stays_idle = depth_[self] == 0 && idle_.contains(self);
      const Tid renamed = kernel_.exec(self);
      depth_.erase(renamed);
      idle_.erase(renamed);
      if (stays_idle) idle_.insert(renamed);
    }
  }

  int signal_call(Tid self) {
    const Handler handler = pick({Handler{2}, Handler{2}, Handler::ignore, Handler::by_default});
    const MaskChange how = pick({MaskChange::block, MaskChange::unblock, MaskChange::set});
    switch (below(10)) {
      case 0:
      case 1: return error_of(kernel_.sigaction(self, signal(), action(handler), nullptr));
      case 2: return error_of(kernel_.kill(self, process(), signal()));
      case 3: return error_of(kernel_.tgkill(self, thread(), signal()));
      case 4: return error_of(kernel_.sigqueue(self, process(), signal(), 7));
      case 5: return error_of(kernel_.kill(self, process(), table_.resume));
      case 6: return error_of(kernel_.setrlimit(self, Resource::pending_signals, below(40)));
      default: return error_of(kernel_.sigprocmask(self, how, signal_set(), nullptr));
    }
  }

  int timer_call(Tid self) {
    // A finer interval can rightly use up the steps: one thread blocks its ignored signal, so it is
    // queued, and another takes it and throws it away. As it is, running out means a livelock.
    const Setting setting{time(), one_in(3) ? 0_ns : std::max(time(), 100_us)};
    const Itimerspec exact = Itimerspec::from(setting);
    const Itimerval coarse = one_in(9) ? Itimerval{{-1, -5}, {0, -5}} : Itimerval::from(setting);
    const Itimer which{pick({0, 0, 1, 2, 3, 4, 9, 20})};
    const TimerId id{static_cast<int>(config_.profile.first_timer_id + below(3))};
    const Duration wall = kernel_.readings(self, ClockId::realtime).now;
    const Timespec stepped = Timespec::from(one_in(2) ? wall + time() : wall - time());
    std::optional<Itimerspec> old;
    std::optional<Itimerval> itimer;
    std::optional<Timespec> read;
    switch (below(22)) {
      case 0:
      case 1:
      case 2: return start_timer(self, setting);
      case 3:
      case 4: return error_of(kernel_.timer_settime(self, id, flags(), exact, &old));
      case 5: return error_of(kernel_.timer_gettime(self, id, &old));
      case 6: return kernel_.timer_getoverrun(self, id).value_or(-2);
      case 7: return error_of(kernel_.timer_delete(self, id));
      case 8:
      case 9: return error_of(kernel_.setitimer(self, which, coarse, nullptr));
      case 10: return static_cast<int>(kernel_.alarm(self, pick({0U, 1U, ~0U})));
      case 11:
        return error_of(kernel_.timerfd_create(self, pick({ClockId::realtime, ClockId::monotonic}),
                                               pick({0, kNonBlocking, kCloseOnExec})));
      case 12: return error_of(kernel_.timerfd_settime(self, file(), flags(), exact, &old));
      case 13: return error_of(kernel_.close(self, file()));
      case 14: return error_of(kernel_.clock_settime(self, ClockId::realtime, stepped));
      case 15: return error_of(kernel_.clock_gettime(self, clock(), &read));
      case 16: return error_of(kernel_.gettimerid(self, which, 0));
      case 17: return error_of(kernel_.set_interval(self, which, flags(), exact, &old));
      case 18: return error_of(kernel_.getitimer(self, which, &itimer));
      case 19: return error_of(kernel_.timerfd_gettime(self, file(), &old));
      case 20: return error_of(kernel_.ualarm(self, pick({0U, 500U}), pick({0U, 1'000'000U})));
      default: return error_of(kernel_.reltimerid(self, which));
    }
  }

  int other_call(Tid self) {
    std::optional<CpuUsage> usage;
    switch (below(7)) {
      case 0: return error_of(kernel_.signalfd(self, kNewDescriptor, signal_set(), 0));
      case 1: return error_of(kernel_.signalfd(self, file(), signal_set(), 0));
      case 2: return error_of(kernel_.prctl(self, PrctlOption::set_timer_slack, time().ns()));
      case 3:
        return error_of(kernel_.adjtimex(self, ClockAdjustment{pick({0, 1}), pick({-500, 7})}));
      case 4: return error_of(kernel_.getrusage(self, UsageOf{pick({0, 1, -1})}, &usage));
      case 5:
        return self == kMain ? 0
                             : error_of(kernel_.setrlimit(self, Resource::cpu_seconds, below(2)));
      default: kernel_.suspend(pick({1_ms, 33_ms})); return 0;
    }
  }

  int start_timer(Tid self, Setting setting) {
    const Notify notify = pick({Notify::signal, Notify::signal, Notify::none, Notify::thread_id});
    const SignalEvent event{notify, signal(), 0, one_in(2) ? self : thread()};
    std::optional<TimerId> id;
    if (const Status made = kernel_.timer_create(self, clock(), event, &id); !made) {
      return made.error();
    }
    const int how = flags();
    if (how != 0) setting.value += kernel_.readings(self, id.value()).now;
    return error_of(
        kernel_.timer_settime(self, id.value(), how, Itimerspec::from(setting), nullptr));
  }

  // Arguments come from small pools, so that calls meet one another's objects and instants.
  size_t below(size_t limit) { return random_() % limit; }
  bool one_in(size_t odds) { return below(odds) == 0; }
  template <typename T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }
  Duration time() {
    return one_in(15) ? pick({1_ns, 4'000'000'000_s, Duration::max()})
                      : pick({0_ns, 300_us, 1_ms, 4_ms, 10_ms, 10_ms, 33_ms});
  }
  int flags() { return pick({0, 0, kAbsoluteTime, kAbsoluteTime | kCancelOnSet}); }
  Descriptor file() { return Descriptor{pick({2, 3, 3, 3, 4})}; }
  Signal signal() {
    if (one_in(8)) {
      return pick({table_.kill, table_.resume, table_.child, table_.segmentation_fault,
                   table_.stopping.lowest(), table_.find("SIGTSTP").value()});
    }
    return pick({table_.alarm, table_.alarm, table_.profiling_alarm, table_.real_time.min});
  }
  SignalSet signal_set() { return one_in(2) ? SignalSet{signal()} : SignalSet{signal(), signal()}; }
  SignalAction action(Handler handler) {
    return {handler,
            pick({0U, 0U, 0U, SignalAction::kRestart, SignalAction::kRestart,
                  SignalAction::kNoDefer, SignalAction::kResetHandler, SignalAction::kNoChildWait}),
            one_in(3) ? signal_set() : SignalSet{}};
  }
  ClockId clock() {
    if (one_in(8)) return ClockId{static_cast<int>(below(14)) - 1};
    return pick({ClockId::realtime, ClockId::monotonic, ClockId::monotonic,
                 ClockId::process_cputime, ClockId::thread_cputime, cpu_clock_of(process()),
                 cpu_clock_of(thread())});
  }
  // Any process but the first, zombies included, or all of them.
  Pid process() {
    const size_t others = state_.processes.size() - 1;
    return others == 0 || one_in(30) ? Pid{-1} : state_.processes[1 + below(others)].id;
  }
  Tid thread() {
    const ProcessSnapshot& owner = state_.processes[below(state_.processes.size())];
    if (owner.id == kProcess) return Tid{1};
    if (owner.threads.empty() || one_in(5)) return first_thread_of(owner.id);
    return owner.threads[below(owner.threads.size())].id;
  }

  void on_trace(const TraceEvent& e) override {
    EXPECT_GE(e.time, latest_);
    latest_ = e.time;
    record_.insert(record_.end(),
                   {static_cast<int>(e.fact), e.process, e.thread, e.timer.id, e.signal, e.count,
                    e.value.ns(), e.interval.ns(), e.time.since_zero().ns()});
  }

  const KernelConfig config_;
  const SignalTable& table_ = config_.profile.signals();
  std::mt19937_64 random_;
  std::vector<int64_t> record_;
  Instant latest_;
  Snapshot state_;            // As of the last pause, so some of its ids are dead.
  std::map<Tid, int> depth_;  // Handlers entered and not yet left.
  std::set<Tid> idle_;        // Those that are, or will be when their handlers have returned.
  std::deque<std::optional<Timespec>> times_;  // Outputs, which must outlast their calls.
  std::deque<std::optional<int64_t>> counts_;
  std::deque<std::optional<SignalInfo>> infos_;
  Kernel kernel_;
};

TEST(Stress, RandomProgramsLoseNoWakeUpAndRepeatExactly) {
  constexpr int kMoves = 500;
  const char* const wanted = std::getenv("TIMERSIM_STRESS_SEEDS");
  const int rounds = wanted != nullptr ? std::atoi(wanted) : 2;
  uint64_t seed = 0;
  for (int round = 0; round < rounds; ++round) {
    for (const Profile& profile : all_profiles()) {
      for (const int cpus : {0, 1, 2}) {
        SCOPED_TRACE(testing::Message()
                     << profile.name << ", cpus " << cpus << ", seed " << ++seed);
        const KernelConfig config{.profile = profile,
                                  .cpus = cpus,
                                  .timeslice = 10_ms,
                                  .slack = 50_us * (round % 2),
                                  .root = seed % 4 != 0,
                                  .max_steps = 1'000'000};
        // Both are alive at once, so they differ in their addresses.
        RandomProgram first(config, seed);
        RandomProgram second(config, seed);
        EXPECT_TRUE(first.run(kMoves) == second.run(kMoves));
        if (HasFailure()) return;
      }
    }
  }
}

}  // namespace
}  // namespace timersim
