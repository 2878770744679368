// The Machine that posts a scenario's calls to real threads, and reads what they report.
//
// Real calls take time, so the run falls behind the script. The controller holds each later line
// back by as much, which keeps the lines in the same order with the expiries. The times that it
// reports are the true ones, so nothing that came early can be hidden by this.
#include <linux/futex.h>
#include <sys/syscall.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/steady_timer.hpp>
#include <deque>
#include <map>
#include <system_error>
#include <utility>

#include "tools/machines/host/host.h"
#include "tools/machines/host/placement.h"
#include "tools/machines/host/process_tree.h"
#include "tools/machines/host/real_clocks.h"

namespace timersim {
namespace {

namespace asio = boost::asio;
using Watch = asio::posix::stream_descriptor;

// How long past the model's end a wait may last, and how long threads may stay runnable.
constexpr Duration kTimeout = 1_s;

class Controller : public Machine {
 public:
  Controller(const Scenario& scenario, const RunningKernel& kernel, const Plan& plan)
      : kernel_(kernel),
        calls_(all_calls_in(scenario)),
        deadline_(plan.end + kTimeout + scenario.tolerance),
        max_delay_(scenario.tolerance.ns() / 3),
        stall_check_period_(
            std::max(Duration(scenario.tolerance.ns() / 4), 1_ms).rounded_down(1_ms)),
        placement_(memory_, kernel, plan),
        names_(scenario, start_first_process(scenario)) {
    const Tid first{*names_.value_of(NameId::main)};
    add_thread(first, process_led_by(first), 0);
    records_.assign(dup(tree_.records()));
    watch_records();
    start_on_a_tick();
    if (!kernel.has_pidfd) {
      keep_looking_for_ends(std::clamp(Duration(scenario.tolerance.ns() / 8), 1_ms, 10_ms));
    }
  }

  Duration lateness() const {
    Duration most = std::max(lateness_, overslept_);
    if (memory_.has_priorities || kernel_.is_guest) return most;
    for (const auto& [thread, live] : threads_) {
      most = std::max(most, time_without_cpu(number_of(live.process), number_of(thread)));
    }
    return most;
  }

  Duration drift() const {
    return memory_.lost_ns == 0 ? 0_ns : lateness_ + Duration(memory_.lost_ns);
  }

  bool missed_an_end() const { return missed_an_end_; }

  const Names& names() const override { return names_; }
  Instant now() const override { return now_; }
  Instant script_time() const override { return script_time_; }
  bool is_alive(Tid thread) const override { return threads_.contains(thread); }
  void request(Tid thread, const Call& call) override { request_ = {&call, thread, {}, true}; }
  void set_timer_device_fault(bool /*faulty*/) override {}
  // plan_run() skips such a file. This is a second lock, should the first ever fail.
  void suspend(Duration /*length*/) override {
    throw std::system_error(EPERM, std::generic_category(), "suspend");
  }
  std::optional<Snapshot> snapshot() const override { return std::nullopt; }

  Observation next(Instant limit) override {
    while (observations_.empty()) {
      if (!settled_) {
        settle();
      } else if (post_request()) {
        settled_ = false;
      } else if (limit <= now_) {
        return Pause::time_reached;
      } else if (limit == Instant::never() && now_ >= deadline_) {
        return Pause::nothing_left;
      } else {
        wait_until(limit == Instant::never() ? deadline_ : limit);
      }
    }
    auto [time, observation] = std::move(observations_.front());
    observations_.pop_front();
    now_ = std::max(now_, time);
    if (const auto* created = std::get_if<Created>(&observation)) names_.record(*created);
    return std::move(observation);
  }

 private:
  struct LiveThread {
    Pid process;
    int slot;
    std::optional<Invocation> call;  // The script's call, from when it is posted until it returns.
    bool call_has_started = false;
  };

  Tid start_first_process(const Scenario& scenario) {
    fill_shared_memory(scenario);
    const pid_t first = tree_.start();
    memory_.names[0] = first;
    return Tid{first};
  }

  void fill_shared_memory(const Scenario& scenario) {
    memory_.is_guest = kernel_.is_guest;
    memory_.as_root = scenario.config.root;
    memory_.tick = kernel_.tick;
    memory_.slack = scenario.config.slack;
    memory_.only_counted = scenario.tallied - scenario.expected;
    for (size_t i = 0; i < scenario.names.size(); ++i) memory_.names.at(i) = -1;
    for (int i = 0, first = 0; const std::vector<Call>&body : scenario.handlers) {
      const int end = first + static_cast<int>(body.size());
      memory_.bodies.at(i++) = {first, end};
      first = end;
    }
    size_t arguments = 0;
    for (int i = 0; const Call* call : calls_) {
      memory_.calls.at(i) = {call->spec->id,         call->creates(), arguments,
                             call->arguments.size(), call->outputs,   call->binds};
      for (const Argument& argument : call->arguments) memory_.arguments.at(arguments++) = argument;
      if (call->spec->id == CallId::siglongjmp) memory_.has_jumps = true;
      index_of_[call] = i++;
    }
  }

  // ---- Time ----

  Instant real_time() const {
    return Instant(read_clock(CLOCK_MONOTONIC) - memory_.monotonic_at_start);
  }

  void start_on_a_tick() {
    if (kernel_.is_guest) reset_clock_adjustments();
    memory_.monotonic_at_start = (read_clock(CLOCK_MONOTONIC) + 1_ms).rounded_up(kernel_.tick);
    if (kernel_.is_guest) {
      const Timespec usual = Timespec::from(kRealtimeAtStart + real_time().since_zero());
      const timespec time{usual.seconds, usual.fraction};
      clock_settime(CLOCK_REALTIME, &time);
    }
    memory_.realtime_at_start = read_clock(CLOCK_REALTIME) - real_time().since_zero();
    const Duration tai_offset = read_clock(CLOCK_TAI) - read_clock(CLOCK_REALTIME) + 500_ms;
    memory_.tai_at_start = memory_.realtime_at_start + tai_offset.rounded_down(1_s);
    memory_.raw_at_start = read_clock(CLOCK_MONOTONIC_RAW) - real_time().since_zero();
    while (!sleep_until(Instant())) {
    }
    memory_.coarse_lag = memory_.monotonic_at_start - read_clock(CLOCK_MONOTONIC_COARSE);
  }

  // False if something happens first. Without high-resolution timers it spins for the last part.
  bool sleep_until(Instant time) {
    const Instant wake = kernel_.highres ? time : Tick(kernel_.tick).at_or_before(time) - 1_ms;
    saw_activity_ = false;
    while (!saw_activity_ && real_time() < wake) block_until(std::min(wake, next_stall_check()));
    while (!saw_activity_ && real_time() < time) io_.poll();
    return !saw_activity_;
  }

  // A host can stall as a whole, which must not pass for a late signal. So the controller wakes now
  // and then to see if it is itself on time, at moments when no deadline is likely.
  Instant next_stall_check() const {
    if (kernel_.is_guest || !kernel_.highres || real_time() < Instant()) return Instant::never();
    return Instant(real_time().since_zero().rounded_down(stall_check_period_) +
                   stall_check_period_ + 730_us);
  }

  void block_until(Instant time) {
    bool expired = false;
    asio::steady_timer timer(io_, std::chrono::nanoseconds((time - real_time()).ns()));
    timer.async_wait([&](auto /*error*/) { expired = true; });
    io_.run_one();
    if (kernel_.highres) overslept_ = std::max(overslept_, real_time() - time);
    timer.cancel();
    while (!expired) io_.run_one();
  }

  // How long each line is held back. It is bounded, or the delays would add up past the tolerance.
  Duration delay() const { return std::min(lateness_, max_delay_); }

  void wait_until(Instant limit) {
    settled_ = false;
    if (sleep_until(limit + delay())) {
      script_time_ = limit;
      reached_ = limit;
    } else {
      script_time_ = std::clamp(real_time() - delay(), script_time_, limit);
    }
  }

  // With priorities the controller runs only when no thread can. But on a host, a call that never
  // waits may still be held up in the kernel, by a page fault or by a lock that other work has.
  bool may_be_busy() const {
    if (!memory_.has_priorities) return true;
    return !kernel_.is_guest && std::ranges::any_of(threads_, [](const auto& one) {
      const std::optional<Invocation>& posted = one.second.call;
      return posted && posted->call->spec->kind != CallKind::waits;
    });
  }

  // sched_yield() at real-time priority would starve the ordinary work that is being waited for.
  // In a guest it can be in vain for milliseconds, if the scheduler owes the controller time.
  void yield() {
    if (memory_.has_priorities || kernel_.is_guest) return block_until(real_time() + 100_us);
    sched_yield();
  }

  // Waits until every thread is asleep or computing, as the script goes on only then.
  void settle() {
    const Instant give_up = real_time() + kTimeout;
    const auto any_busy = [&] {
      return std::ranges::any_of(processes_,
                                 [&](auto& one) { return is_busy(number_of(one.first), memory_); });
    };
    do {
      saw_activity_ = false;
      io_.poll();
      if (!kernel_.has_pidfd) look_for_ends();
      if (!may_be_busy()) continue;
      // Scan twice, since a thread that has been scanned can be woken by one that has not.
      bool is_running = false;
      for (int look = 0; look < 2 && !saw_activity_ && !is_running; ++look) is_running = any_busy();
      saw_activity_ = saw_activity_ || is_running;
      io_.poll();
      if (!kernel_.has_pidfd) look_for_ends();
      if (is_running) yield();
    } while (saw_activity_ && real_time() < give_up);
    // An exec is slow and arms nothing, so only a call that follows it at once is made late.
    if (!last_was_exec_) lateness_ = std::max(lateness_, real_time() - script_time_);
    settled_ = true;
    if (observations_.empty()) now_ = std::max(now_, reached_);
    if (!observations_.empty()) settled_ = reached_ <= now_;
  }

  // ---- Calls ----

  bool post_request() {
    if (!request_) return false;
    const auto thread = threads_.find(request_->thread);
    if (thread == threads_.end()) {
      observations_.emplace_back(now_, CallRefused{*request_, CallRefused::Why::thread_has_ended});
    } else if (thread->second.call) {
      return false;
    } else {
      // In the model an orphan is gone as soon as it ends, so no call must find its zombie.
      const auto& parameters = request_->call->spec->parameters;
      const bool names_a_process = !parameters.empty() && parameters[0].type == Type::thread;
      if (names_a_process && processes_.size() < first_slots_.size()) tree_.await_releases();
      last_was_exec_ = request_->call->spec->id == CallId::exec;
      request_->process = thread->second.process;
      thread->second.call = request_;
      thread->second.call_has_started = false;
      std::atomic<int>& posted = memory_.slots.at(thread->second.slot).posted;
      posted = index_of_.at(request_->call) + 1;
      syscall(SYS_futex, &posted, FUTEX_WAKE, 1);
    }
    request_.reset();
    return true;
  }

  void watch_records() {
    records_.async_wait(Watch::wait_read, [this](auto error) {
      if (error) return;
      watch_records();
      read_records();
    });
  }

  void read_records() {
    for (Record record{}; read(tree_.records(), &record, sizeof record) == sizeof record;) {
      saw_activity_ = true;
      take(record, Instant(record.time - memory_.monotonic_at_start));
    }
  }

  void take(const Record& record, Instant time) {
    using enum Record::Kind;
    const Tid thread{record.thread};
    const Pid process{record.process};
    const auto invocation = [&] {
      return Invocation{calls_.at(record.call), thread, process, record.scripted};
    };
    switch (record.kind) {
      case started:
        if (record.scripted && is_alive(thread)) threads_.at(thread).call_has_started = true;
        observations_.emplace_back(time, CallStarted{invocation()});
        break;
      case jumped: take_jump(thread, time); break;
      case returned: take_return(record, invocation(), time); break;
      case created: {
        const Call& call = *invocation().call;
        const int id = record.id;
        const Pid owner = call.spec->id == CallId::fork ? Pid{id} : process;
        if (call.spec->result == Type::thread) add_thread(Tid{id}, owner, record.slot);
        observations_.emplace_back(time, Created{call.spec->result, owner, id, call.binds,
                                                 call.spec->id == CallId::signalfd});
        break;
      }
      case signal:
      case callback: {
        const auto kind = record.kind == signal ? Expect::Kind::signal : Expect::Kind::callback;
        observations_.emplace_back(time, ThreadEvent{kind, thread, process, record.info, time});
        break;
      }
      case thread_ended:
        end_threads(time, [&](Tid id, Pid /*its*/) { return id == thread; });
        break;
      case reaped: end_process(Pid{record.id}, record.info.signal, time); break;
    }
  }

  void take_return(const Record& record, const Invocation& invocation, Instant time) {
    if (const auto caller = threads_.find(invocation.thread);
        invocation.scripted && caller != threads_.end()) {
      caller->second.call.reset();
    }
    if (invocation.call->spec->id == CallId::exec && record.result) {
      end_threads(time, [&](Tid /*id*/, Pid its) { return its == invocation.process; });
      add_thread(first_thread_of(invocation.process), invocation.process,
                 first_slots_.at(invocation.process));
    }
    const Outcome outcome = outcome_of(*invocation.call, record.result, record.outputs);
    observations_.emplace_back(time, CallReturned{invocation, outcome});
  }

  // A call that was posted while the thread was in a handler is still to be made.
  void take_jump(Tid thread, Instant time) {
    const auto jumper = threads_.find(thread);
    if (jumper == threads_.end() || !jumper->second.call_has_started) return;
    if (const auto call = std::exchange(jumper->second.call, std::nullopt)) {
      observations_.emplace_back(time, CallAbandoned{*call, /*by_jump=*/true});
    }
  }

  // ---- Threads and processes ----

  void add_thread(Tid thread, Pid process, int slot) {
    threads_[thread] = {process, slot};
    if (!first_slots_.emplace(process, slot).second) return;
    Watch& end = processes_.try_emplace(process, io_).first->second;
    if (!kernel_.has_pidfd) return;
    const auto file = static_cast<int>(syscall(SYS_pidfd_open, process, 0));
    if (file < 0) return;
    end.assign(file);
    end.async_wait(Watch::wait_read, [this, process](auto error) {
      if (!error) take_end(process);
    });
  }

  // Without pidfds, as under Valgrind, the controller looks in /proc now and then.
  void keep_looking_for_ends(Duration period) {
    end_timer_.expires_after(std::chrono::nanoseconds(period.ns()));
    end_timer_.async_wait([this, period](auto error) {
      if (error) return;
      look_for_ends();
      keep_looking_for_ends(period);
    });
  }

  void look_for_ends() {
    std::vector<Pid> ended;
    for (const auto& [process, watch] : processes_) {
      if (has_ended(number_of(process))) ended.push_back(process);
    }
    for (const Pid process : ended) take_end(process);
  }

  void take_end(Pid process) {
    saw_activity_ = true;
    const Instant time = real_time();
    // Read /proc first. If the zombie is gone, its parent has already sent a `reaped` record.
    const std::optional<Signal> signal =
        kernel_.shows_fatal_signals ? fatal_signal_of(number_of(process)) : std::nullopt;
    read_records();
    if (!signal && processes_.contains(process)) missed_an_end_ = true;
    end_process(process, signal.value_or(0), time);
  }

  template <typename Ended>
  void end_threads(Instant time, Ended has_ended) {
    std::erase_if(threads_, [&](const auto& entry) {
      const auto& [id, live] = entry;
      if (!has_ended(id, live.process)) return false;
      const bool started = memory_.slots.at(live.slot).posted.exchange(0) == 0;
      if (live.call && started) observations_.emplace_back(time, CallAbandoned{*live.call});
      if (live.call && !started) request_ = live.call;
      observations_.emplace_back(time, ThreadEnded{id});
      return true;
    });
  }

  void end_process(Pid process, Signal signal, Instant time) {
    if (processes_.erase(process) == 0) return;
    end_threads(time, [&](Tid /*id*/, Pid its) { return its == process; });
    for (const auto& [other, slot] : first_slots_) {
      if (!processes_.contains(other)) tree_.release(number_of(other));
    }
    if (signal == 0) return;
    observations_.emplace_back(
        time, ThreadEvent{Expect::Kind::killed, first_thread_of(process), process, {signal}, time});
  }

  const RunningKernel& kernel_;
  const std::vector<const Call*> calls_;
  std::map<const Call*, int> index_of_;
  const Instant deadline_;
  const Duration max_delay_;
  const Duration stall_check_period_;

  ProcessTree tree_;
  SharedMemory& memory_ = tree_.memory();
  const Placement placement_;
  asio::io_context io_{1};
  Watch records_{io_};
  asio::steady_timer end_timer_{io_};
  Names names_;
  std::map<Tid, LiveThread> threads_;  // Those alive that the script can address.
  std::map<Pid, Watch> processes_;     // Those alive.
  std::map<Pid, int> first_slots_;

  std::optional<Invocation> request_;
  std::deque<std::pair<Instant, Observation>> observations_;
  Instant now_;
  Instant reached_;  // The last limit that a wait ran to. It becomes `now_` once all has settled.
  Instant script_time_;
  Duration lateness_;
  Duration overslept_;
  bool saw_activity_ = false;  // A record has come, a process has ended or a thread is runnable.
  bool settled_ = true;        // Every thread is asleep or computing.
  bool last_was_exec_ = false;
  bool missed_an_end_ = false;
};

}  // namespace

RealRun run_on_kernel(const Scenario& scenario, const RunningKernel& kernel, const Plan& plan,
                      RunListener& listener) {
  Controller controller(scenario, kernel, plan);
  std::optional<Failure> failure = check(scenario, controller, listener);
  return {std::move(failure), controller.lateness(), controller.missed_an_end(),
          controller.drift()};
}

}  // namespace timersim
