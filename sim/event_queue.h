// The queue of things that are going to happen.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "sim/time.h"

namespace timersim {

class EventQueue;

// An event's place in a queue: by time, then by the order in which events were armed.
struct EventKey {
  Instant time;
  uint64_t order = 0;

  friend constexpr auto operator<=>(const EventKey&, const EventKey&) = default;
};

// Something that can be scheduled. Its owner embeds it, and destroying it cancels it.
class Event {
 public:
  Event() = default;
  Event(const Event&) = delete;
  Event& operator=(const Event&) = delete;
  virtual ~Event() { cancel(); }

  bool is_scheduled() const { return queue_ != nullptr; }
  // Does nothing if the event is not scheduled.
  void cancel();

  // Called once the event's time has come and it has left its queue.
  virtual void expire() = 0;

 private:
  friend class EventQueue;
  EventQueue* queue_ = nullptr;
  size_t slot_ = 0;  // Where the queue keeps it; meaningful while it is scheduled.
};

// A priority queue of events that it does not own. With n events, `empty` and `first_key` cost
// O(1), the rest O(log n), and nothing allocates once the queue has reached its size.
class EventQueue {
 public:
  EventQueue() = default;
  EventQueue(const EventQueue&) = delete;
  EventQueue& operator=(const EventQueue&) = delete;
  ~EventQueue();

  bool empty() const { return heap_.empty(); }
  // The least key. The queue must not be empty.
  const EventKey& first_key() const { return heap_.front().key; }

  // Moves the event here if it is already scheduled, in this queue or another.
  void schedule(Event& event, EventKey key);
  void remove(Event& event);
  // Removes and returns the event with the least key. The queue must not be empty.
  Event& pop();

 private:
  struct Entry {
    EventKey key;
    Event* event;
  };
  static constexpr size_t kChildren = 4;  // Half the depth of a binary heap, and siblings adjoin.

  // Puts `entry` into the hole at `slot`, after moving the hole to where it belongs.
  void settle(size_t slot, Entry entry);
  void place(size_t slot, const Entry& entry);

  std::vector<Entry> heap_;
};

inline void Event::cancel() {
  if (queue_ != nullptr) queue_->remove(*this);
}

}  // namespace timersim
