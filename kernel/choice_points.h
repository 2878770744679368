// Puts the questions of choices.h to a Chooser, and acts on the answers. A kernel has one of these
// only while it has a Chooser, so a reader who is following the usual path can skip every use.
#pragma once

#include <cstdint>
#include <vector>

#include "kernel/choices.h"
#include "sim/event_queue.h"

namespace timersim {

class SystemClock;
struct System;
struct Task;
struct Thread;

class ChoicePoints {
 public:
  ChoicePoints(System& system, Chooser& chooser) : system_(system), chooser_(chooser) {}

  // Stands in for Timeline::run_timers.
  int64_t run_timers(bool is_new_instant);
  // Moves one of the CPU timers that a tick has found due to the front.
  void choose_first(std::span<Event*> due);
  // `next` is about to take a step. True if the scheduler must pick again.
  bool reschedules(Task& next);
  // The thread to wake for a process's signal.
  Thread& choose_taker(Thread& usual, Signal signal);
  bool has_changed_taker() const { return has_changed_taker_; }
  // The signal to take in place of `usual`, or 0.
  Signal choose_signal(Task& task, SignalSet pending, Signal usual);

 private:
  // An event that has been taken off its clock's queue.
  struct Due {
    SystemClock* clock;
    EventKey key;
    Event* event;

    static Due pop(SystemClock& clock);
    void put_back() const;
  };

  size_t choose(ChoiceKind kind, const std::vector<Candidate>& candidates);
  Duration delay(ChoiceKind kind, const Candidate& subject, bool is_repeat);
  void expire_or_delay(const Due& due);
  void put_off(Event& event, Duration by);
  void report(Fact fact, const Candidate& subject, Duration value = {}) const;
  std::vector<Instant> deadlines();

  System& system_;
  Chooser& chooser_;
  bool has_changed_taker_ = false;
};

}  // namespace timersim
