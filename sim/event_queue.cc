#include "sim/event_queue.h"

#include <algorithm>
#include <cassert>

namespace timersim {

EventQueue::~EventQueue() {
  for (const Entry& entry : heap_) entry.event->queue_ = nullptr;
}

void EventQueue::schedule(Event& event, EventKey key) {
  event.cancel();
  event.queue_ = this;
  heap_.emplace_back();
  settle(heap_.size() - 1, {key, &event});
}

void EventQueue::remove(Event& event) {
  assert(event.queue_ == this && heap_[event.slot_].event == &event);
  event.queue_ = nullptr;
  const Entry last = heap_.back();
  heap_.pop_back();
  if (last.event != &event) settle(event.slot_, last);
}

Event& EventQueue::pop() {
  Event& first = *heap_.front().event;
  remove(first);
  return first;
}

void EventQueue::settle(size_t slot, Entry entry) {
  while (slot > 0 && entry.key < heap_[(slot - 1) / kChildren].key) {
    const size_t parent = (slot - 1) / kChildren;
    place(slot, heap_[parent]);
    slot = parent;
  }
  for (size_t first = slot * kChildren + 1; first < heap_.size(); first = slot * kChildren + 1) {
    size_t least = first;
    for (size_t child = first + 1; child < std::min(first + kChildren, heap_.size()); ++child) {
      if (heap_[child].key < heap_[least].key) least = child;
    }
    if (entry.key <= heap_[least].key) break;
    place(slot, heap_[least]);
    slot = least;
  }
  place(slot, entry);
}

void EventQueue::place(size_t slot, const Entry& entry) {
  heap_[slot] = entry;
  entry.event->slot_ = slot;
}

}  // namespace timersim
