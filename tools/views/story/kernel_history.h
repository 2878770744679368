// The state of every process, thread, queue and timer at every moment, as the kernel's stream
// tells it. Each event costs the same, however many of them there are.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "kernel/profile.h"
#include "kernel/snapshot.h"
#include "proc/signal.h"
#include "sim/trace.h"
#include "tools/views/labels.h"
#include "tools/views/story/track.h"

namespace timersim {

struct ThreadHistory;

struct ProcessHistory {
  struct State {
    enum class Life : uint8_t { unborn, alive, stopped, ended };

    Life life = Life::unborn;
    SignalSet caught;
    SignalSet ignored;
    friend bool operator==(const State&, const State&) = default;
  };

  Pid id{};
  Track<State> state;
  Track<SignalSet> blocked;  // By every one of its threads.

  std::vector<ThreadHistory*> threads;
  int living_threads = 0;
  std::array<int, SignalSet::kHighest + 1> blockers{};  // For each signal, how many block it.
};

struct ThreadHistory {
  enum class Activity : uint8_t {
    unborn,
    idle,
    running,
    computing,
    computing_in_kernel,
    in_line,  // For a CPU.
    asleep,
    stopped,
    ended,
  };
  struct Call {
    std::string_view name;  // "alarm"
    std::string_view text;  // "alarm(3)"
    friend bool operator==(const Call&, const Call&) = default;
  };
  struct State {
    Activity activity = Activity::unborn;
    Signal handler = 0;      // The innermost.
    Call call;               // The same.
    bool is_frozen = false;  // The machine is suspended.
    friend bool operator==(const State&, const State&) = default;
  };

  bool has_ended() const { return state.latest().activity == Activity::ended; }

  Tid id{};  // The one that it began with.
  ProcessHistory* process = nullptr;
  bool is_callback = false;
  Track<State> state;
  Track<SignalSet> blocked;

  std::vector<State> outer;  // What each handler's return goes back to.
};

struct TimerHistory;

struct PendingSignal {
  Instant since;
  const TimerHistory* sender = nullptr;
};

// The instances of one signal that are pending for a process, or for one thread of it.
struct QueueHistory {
  struct State {
    size_t count = 0;
    Instant since;  // Of the oldest.
    friend bool operator==(const State&, const State&) = default;
  };

  const Track<SignalSet>& blocked() const {
    return thread != nullptr ? thread->blocked : process->blocked;
  }

  const ProcessHistory* process = nullptr;
  const ThreadHistory* thread = nullptr;
  Signal signal = 0;
  Track<State> state;

  std::deque<PendingSignal> waiting;
  std::vector<PendingSignal> taken;  // Those that have left, with their fate still to be told.
  Moment last_taken;
};

struct TimerHistory {
  enum class Phase : uint8_t { unmade, disarmed, armed, resting, gone };
  struct State {
    Phase phase = Phase::unmade;
    TimeBase clock = TimeBase::elapsed;
    Instant due;    // On a CPU clock: when `left` was true.
    Duration left;  // Only on a CPU clock.
    Duration interval;
    bool is_frozen =
        false;  // The machine is suspended, and this timer's clock does not count that.
    friend bool operator==(const State&, const State&) = default;
  };

  // It tells no one of its expiries, so the kernel does not stop for them.
  bool is_silent() const { return ref.kind == TimerRef::Kind::posix && signal == 0; }

  TimerRef ref;
  std::string label;
  const ProcessHistory* process = nullptr;
  Signal signal = 0;
  Track<State> state;

  TimeBase clock = TimeBase::elapsed;
  Duration step;         // Between expiries.
  Instant next_expiry;   // The first that has not been told, unless it is on a CPU clock.
  Instant settled;       // No untold expiry can be placed at or before this.
  Instant signal_since;  // When its signal was last queued.
  // While it rests: since when its signal has been pending, unless that was thrown away.
  Track<std::optional<Instant>> pending_since;
  int64_t skipped = 0;  // Expiries counted since it was armed, or last went on.
};

struct Suspension {
  Instant from;
  Instant to;
};

class KernelHistory {
 public:
  KernelHistory(const Profile& profile, const Labels& labels)
      : profile_(profile), labels_(labels) {}

  void apply(const StateChange& change, Moment now);
  void apply(const TraceEvent& event, Moment now);
  // Names the timers that no event has concerned.
  void label_timers();
  // The stream does not say how much CPU time has passed since a timer was armed. A snapshot does.
  void update_cpu_timers(const Snapshot& snapshot, Moment now);
  // For a reader that wants only the latest state, and no memory that grows with the run.
  void forget_past();

  // These make what is not there, since a real kernel announces nothing.
  ProcessHistory& process(Pid id, Moment now);
  ThreadHistory& thread(Tid id, Pid owner, Moment now);
  TimerHistory& timer(const TimerRef& ref, Moment now);
  // The queue that a fact about a signal is about: the last to have changed.
  QueueHistory& queue_of(const TraceEvent& event, Moment now);

  // Each oldest first.
  const std::deque<ProcessHistory>& processes() const { return processes_; }
  const std::deque<ThreadHistory>& threads() const { return threads_; }
  const std::deque<QueueHistory>& queues() const { return queues_; }
  const std::deque<TimerHistory>& timers() const { return timers_; }
  // Those that have not gone.
  const std::map<TimerRef, TimerHistory*>& live_timers() const { return live_timers_; }
  const std::vector<Suspension>& suspensions() const { return suspensions_; }
  // How long the machine had been awake by then. Ticks count only that.
  Duration time_awake(Instant time) const;

 private:
  void apply_to_thread(const StateChange& change, Moment now);
  void apply_to_queue(const StateChange& change, Moment now);
  void apply_to_timer(const StateChange& change, Moment now);
  void apply_to_timer(const TraceEvent& event, Moment now);

  QueueHistory& queue(const ProcessHistory& owner, const ThreadHistory* thread, Signal signal);
  TimerHistory& make_timer(const TimerRef& ref, Moment now);
  void end_timer(TimerHistory& timer, Moment now);
  void end_thread(ThreadHistory& thread, Moment now);
  void end_process(ProcessHistory& process, Moment now);
  void empty_queues(const ProcessHistory& owner, const ThreadHistory* thread, Moment now);
  void step_clock(TimeBase clock, Duration by, Moment now);
  void suspend(Duration length, Moment now);
  void set_frozen(bool frozen, Moment now);
  bool counts_suspend(TimeBase clock) const;

  const Profile& profile_;
  const Labels& labels_;
  std::deque<ProcessHistory> processes_;
  std::deque<ThreadHistory> threads_;
  std::deque<QueueHistory> queues_;
  std::deque<TimerHistory> timers_;
  std::vector<Suspension> suspensions_;
  std::vector<Duration> suspended_in_all_;  // By the end of each of those.

  std::map<Pid, ProcessHistory*> processes_by_id_;
  std::map<Tid, ThreadHistory*> threads_by_id_;
  std::map<std::tuple<Pid, Tid, Signal>, QueueHistory*> queues_by_owner_;
  std::map<std::pair<Pid, Signal>, QueueHistory*> last_queues_;
  std::map<TimerRef, TimerHistory*> timers_by_ref_;  // A deleted timer's signal may outlive it.
  std::map<TimerRef, TimerHistory*> live_timers_;
};

}  // namespace timersim
