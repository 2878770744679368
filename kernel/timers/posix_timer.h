// A timer of timer_create. It is its own queue entry, so it has at most one signal pending.
//
// A periodic timer that expires queues that entry and rests. When the signal is taken, one
// division gives both the overrun and the next deadline.
#pragma once

#include <boost/intrusive/set.hpp>
#include <cstdint>
#include <optional>

#include "kernel/signals/send.h"
#include "kernel/timers/timer.h"
#include "kernel/timers/timer_units.h"
#include "kernel/types.h"
#include "proc/pending_signals.h"

namespace timersim {

struct Task;
struct ThreadGroup;

class PosixTimer final : public Timer, public QueuedSignal {
 public:
  PosixTimer(ThreadGroup& group, TimerId id, Clock& clock, const SignalEvent& event);

  TimerId id() const { return TimerId{info.timer}; }
  TimerRef name() const override;
  // The clock that it was created on. A relative setting may be kept on another.
  Clock& own_clock() const { return own_clock_; }
  int last_overrun() const { return last_overrun_; }

  // Not const: reading a resting timer moves its deadline on, and banks the periods passed.
  Setting get();
  // The same, as the old value of a set() that is to follow.
  Setting get_before_set();
  // A zero value disarms.
  Status set(Setting setting, bool absolute);
  // Deletes the timer. It lives on as a queue entry while its signal is pending.
  void remove(Clause why);

  // Call before the real-time clock is set. Where timers keep firing while their signal is pending,
  // what they have counted must not be undone by a step back.
  void before_clock_set();
  void after_clock_set();
  // Queues a signal that was held aside, now that it is no longer ignored.
  void release();
  TimerState state() const { return Timer::state(phase_, is_silent() ? 0 : info.signal); }

 private:
  friend class PosixTimers;
  using Phase = TimerState::Phase;
  using Hook = boost::intrusive::set_member_hook<boost::intrusive::optimize_size<true>>;

  System& system() const override;
  Clock* callout_clock() const override;
  void prepare() const override;
  void expire() override;
  bool on_dequeued(SignalInfo& copy) override;
  void on_flushed() override;

  bool is_silent() const { return notify_ == Notify::none; }
  bool is_pending() const;
  TimerUnits units() const;
  // Nothing if it goes to a thread that no longer exists.
  std::optional<Destination> destination() const;

  void arm();
  void disarm(Duration interval);
  void send(Destination to);
  void outdate_signal(StaleSignal rule, Clause why);
  void reset_overruns();
  void expire_ignored();
  void hold_aside();
  void accrue_periods(Instant up_to);
  void reload();
  int capped(int64_t overrun) const;

  ThreadGroup& group_;
  Task& leader_;              // Good until it is deleted, as exec deletes every timer.
  int64_t accrued_ = 0;       // Expiries stepped over since its signal was last taken.
  int64_t carried_over_ = 0;  // Overruns of the pending signal under settings since replaced.
  int last_overrun_ = 0;
  Notify notify_;
  Tid thread_;
  Phase phase_ = Phase::disarmed;
  bool signal_is_current_ = false;   // The entry is from the present setting.
  bool signal_is_periodic_ = false;  // The setting that it is from had an interval.
  bool deleted_ = false;
  // An expiry touches only what is above.
  Clock& own_clock_;
  Hook hook_;
};

// A process's timers, in the order of their ids. It holds one reference to each.
class PosixTimers {
 public:
  auto begin() { return timers_.begin(); }
  auto end() { return timers_.end(); }
  int64_t size() const { return std::ssize(timers_); }

  // Null if there is none.
  PosixTimer* find(TimerId id);
  void create(ThreadGroup& group, TimerId id, Clock& clock, const SignalEvent& event);
  // Deletes it, and gives its id back.
  void remove(ThreadGroup& group, PosixTimer& timer, Clause why);

 private:
  struct IdOf {
    using type = TimerId;
    TimerId operator()(const PosixTimer& timer) const { return timer.id(); }
  };

  using ByHook = boost::intrusive::member_hook<PosixTimer, PosixTimer::Hook, &PosixTimer::hook_>;

  boost::intrusive::set<PosixTimer, ByHook, boost::intrusive::key_of_value<IdOf>> timers_;
};

// Ids, from the pool that the profile says.
TimerId take_timer_id(ThreadGroup& group);
// EBUSY if it is in use. The next id will be the one after it.
Result<TimerId> take_timer_id(ThreadGroup& group, TimerId wanted);
void give_back_timer_id(ThreadGroup& group, TimerId id);

void delete_posix_timers(ThreadGroup& group, Clause why);
// Call when `signal` has gone from SIG_IGN to an action that does something.
void release_held_timers(ThreadGroup& group, Signal signal);

}  // namespace timersim
