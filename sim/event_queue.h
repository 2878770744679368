// The queue of things that are going to happen.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "sim/prefetch.h"
#include "sim/time.h"
#include "sim/timing_wheel.h"

namespace timersim {

class EventQueue;

// Something that can be scheduled. Its owner embeds it, and destroying it cancels it.
class Event {
 public:
  // How much of itself an event finds in the cache at prepare().
  static constexpr size_t kPreparedBytes = 184;

  Event() = default;
  Event(const Event&) = delete;
  Event& operator=(const Event&) = delete;
  virtual ~Event() { cancel(); }

  bool is_scheduled() const { return queue_ != nullptr; }
  // When it is scheduled for, if it is.
  Instant due() const { return key_.time; }
  // Does nothing if the event is not scheduled.
  void cancel();

  // Called once the event's time has come and it has left its queue.
  virtual void expire() = 0;
  // In a queue too long for the cache, usually called shortly before the event is due. It may
  // prefetch what else expire() will touch.
  virtual void prepare() const {}

 private:
  friend class EventQueue;
  EventQueue* queue_ = nullptr;
  EventKey key_;  // Meaningful while it is scheduled.
};

// A priority queue of events that it does not own. An operation takes constant time on average, or
// O(log n) for cancelling, for crowds at one instant and for times that go back. Nothing allocates
// once the queue has reached its size.
//
// The next events stand in a sorted run, and all later ones in a timing wheel. A newcomer that
// belongs deep in the run waits in a heap beside it. A cancelled event's entry stays where it is,
// and is dropped when it comes first.
class EventQueue {
 public:
  EventQueue() = default;
  EventQueue(const EventQueue&) = delete;
  EventQueue& operator=(const EventQueue&) = delete;
  ~EventQueue() { clear(); }

  bool empty() const { return run_.empty(); }
  // The least key. The queue must not be empty.
  const EventKey& first_key() const { return run_.back().key; }

  // Moves the event here if it is already scheduled, in this queue or another. No other event may
  // ever have had this key here.
  void schedule(Event& event, EventKey key) {
    event.cancel();
    event.queue_ = this;
    event.key_ = key;
    if (key.time > horizon_) {
      wheel_->add({key, &event});
      if (empty()) find_first();
    } else if (run_.size() < kFewEvents) {
      add_to_run({key, &event});
    } else {
      add_to_long_run(event);
    }
  }

  void remove(Event& event);
  // Cancels every event, more quickly than one by one.
  void clear();

  // Removes and returns the event with the least key. The queue must not be empty.
  Event& pop() {
    Event& first = *run_.back().event;
    first.queue_ = nullptr;
    run_.pop_back();
    if (empty() || is_untidy_) [[unlikely]]
      find_first();
    if (prepares_) {
      if (run_.size() >= 2 * kLead) fetch(run_.end()[-2 * kLead]);
      if (run_.size() >= kLead) run_.end()[-kLead].event->prepare();
    }
    return first;
  }

 private:
  using Entry = TimingWheel::Entry;
  static constexpr size_t kFewEvents = 16;
  // An event is prepared this many ahead of its turn, and fetched twice as many, so that its cache
  // misses overlap with the work on those before it.
  static constexpr size_t kLead = 6;

  static void fetch(const Entry& entry) {
    const auto* const bytes = reinterpret_cast<const char*>(entry.event);
    prefetch(bytes, bytes + Event::kPreparedBytes);
  }
  void add_to_run(Entry entry) {
    Entry* hole = &run_.emplace_back();
    for (Entry* const last = run_.data(); hole != last && hole[-1].key < entry.key; --hole)
      *hole = hole[-1];
    *hole = entry;
  }

  // If so, the run may point to events that no longer exist.
  bool has_cancelled_near() const {
    return !cancelled_.empty() && cancelled_.front().key.time <= horizon_;
  }
  size_t entry_count() const;
  void add_to_long_run(Event& event);
  void find_first();
  void refill();
  bool should_prepare() const;
  std::vector<Entry> take_all();
  void rebuild();

  // Earliest last. That one is the first of the queue, and is not cancelled.
  std::vector<Entry> run_;
  Instant horizon_ = Instant::never();  // The wheel has all that is later.
  std::unique_ptr<TimingWheel> wheel_;  // Made once there are more than a few events.
  bool is_untidy_ = false;              // Some of the run is cancelled, or the heap is in use.
  bool prepares_ = false;               // The queue is long, and none of the run is cancelled.
  std::vector<Entry> heap_;
  size_t largest_heap_ = 0;       // With more, the wheel has run too far ahead to be of use.
  std::vector<Entry> cancelled_;  // A heap of copies of the entries that are to be dropped.
};

inline void Event::cancel() {
  if (queue_ != nullptr) [[unlikely]]
    queue_->remove(*this);
}

}  // namespace timersim
