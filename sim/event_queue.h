// The queue of things that are going to happen.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "sim/time.h"
#include "sim/timing_wheel.h"

namespace timersim {

class EventQueue;

// Something that can be scheduled. Its owner embeds it, and destroying it cancels it.
class Event {
 public:
  static constexpr int kRoundsOfPreparing = 2;

  Event() = default;
  Event(const Event&) = delete;
  Event& operator=(const Event&) = delete;
  virtual ~Event() { cancel(); }

  bool is_scheduled() const { return queue_ != nullptr; }
  // Does nothing if the event is not scheduled.
  void cancel();

  // Called once the event's time has come and it has left its queue.
  virtual void expire() = 0;
  // In a queue too long for the cache, called for each round shortly before the event is due. It
  // may prefetch what expire() will touch, following one more pointer in each round.
  virtual void prepare(int /*round*/) const {}

 private:
  friend class EventQueue;
  EventQueue* queue_ = nullptr;
  uint32_t ticket_ = 0;  // Meaningful while it is scheduled.
};

// A priority queue of events that it does not own. An operation takes constant time on average, or
// O(log n) for crowds at one instant and for times that go back. Nothing allocates once the queue
// has reached its size.
//
// The events stand in three stages, each wholly later than the one before: the next few in a sorted
// array, any more that are just as near in a heap, and the rest in a timing wheel. These hold
// tickets, so that sorting touches no event, and cancelling one is just voiding its ticket.
class EventQueue {
 public:
  EventQueue() = default;
  EventQueue(const EventQueue&) = delete;
  EventQueue& operator=(const EventQueue&) = delete;
  ~EventQueue();

  bool empty() const { return next_end_ == next_.data(); }
  // The least key. The queue must not be empty.
  const EventKey& first_key() const { return next_end_[-1].key; }

  // Moves the event here if it is already scheduled, in this queue or another.
  void schedule(Event& event, EventKey key) {
    event.cancel();
    event.queue_ = this;
    event.ticket_ = issue_ticket(event);
    if (wheel_ != nullptr && key.time > wheel_->horizon()) {
      wheel_->add({key, event.ticket_});
      if (empty()) find_first();
    } else {
      add_near({key, event.ticket_});
      if (!crowd_.empty() && crowd_.size() > largest_crowd_) rebuild();
    }
  }

  void remove(Event& event);

  // Removes and returns the event with the least key. The queue must not be empty.
  Event& pop() {
    Event& first = *holders_[drop_first()];
    first.queue_ = nullptr;
    if (empty() || void_tickets_ > 0) find_first();
    return first;
  }

 private:
  using Entry = TimingWheel::Entry;
  static constexpr size_t kFewEvents = 16;

  uint32_t issue_ticket(Event& event) {
    if (spare_tickets_.empty()) make_ticket();
    const uint32_t ticket = spare_tickets_.back();
    spare_tickets_.pop_back();
    holders_[ticket] = &event;
    return ticket;
  }
  void add_near(Entry entry) {
    if (next_end_ == next_.data() + kFewEvents || !crowd_.empty()) return add_to_crowd(entry);
    add_next(entry);
  }
  void add_next(Entry entry) {
    Entry* hole = next_end_++;
    for (; hole != next_.data() && hole[-1].key < entry.key; --hole) *hole = hole[-1];
    *hole = entry;
  }
  uint32_t drop_first() {
    const uint32_t ticket = (--next_end_)->ticket;
    spare_tickets_.push_back(ticket);
    return ticket;
  }
  size_t entry_count() const { return holders_.size() - spare_tickets_.size(); }

  void make_ticket();
  void add_to_crowd(Entry entry);
  void add_all_near(std::span<const Entry> entries);
  void find_first();
  void refill();
  void prepare(std::span<const Entry> entries) const;
  void rebuild();

  // Earliest last. That one's ticket is valid, and there is none only if the queue is empty.
  std::array<Entry, kFewEvents> next_;
  Entry* next_end_ = next_.data();
  std::vector<Entry> crowd_;
  size_t largest_crowd_ = 0;            // With more, the wheel has run too far ahead to be of use.
  std::unique_ptr<TimingWheel> wheel_;  // Made once there are more than a few events.

  std::vector<Event*> holders_;  // By ticket. Null for one that is void.
  std::vector<uint32_t> spare_tickets_;
  size_t void_tickets_ = 0;
};

inline void Event::cancel() {
  if (queue_ != nullptr) queue_->remove(*this);
}

}  // namespace timersim
