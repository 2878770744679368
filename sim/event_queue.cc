#include "sim/event_queue.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <span>
#include <utility>

namespace timersim {
namespace {

using Entry = TimingWheel::Entry;

constexpr size_t kTooManyForTheCache = 256;

void push(std::vector<Entry>& heap, const Entry& entry) {
  heap.push_back(entry);
  std::push_heap(heap.begin(), heap.end(), TimingWheel::kIsLater);
}

void drop_top(std::vector<Entry>& heap) {
  std::pop_heap(heap.begin(), heap.end(), TimingWheel::kIsLater);
  heap.pop_back();
}

}  // namespace

void EventQueue::clear() {
  for (const Entry& entry : take_all()) entry.event->queue_ = nullptr;
  wheel_.reset();
  horizon_ = Instant::never();
  largest_heap_ = 0;
}

void EventQueue::remove(Event& event) {
  assert(event.queue_ == this);
  event.queue_ = nullptr;
  push(cancelled_, {event.key_, &event});
  find_first();
  if (cancelled_.size() > kFewEvents + entry_count() / 2) rebuild();
}

size_t EventQueue::entry_count() const {
  return run_.size() + heap_.size() + (wheel_ != nullptr ? wheel_->size() : 0);
}

void EventQueue::add_to_long_run(Event& event) {
  if (event.key_ < run_.end()[-kFewEvents].key) return add_to_run({event.key_, &event});
  push(heap_, {event.key_, &event});
  is_untidy_ = true;
  if (heap_.size() > largest_heap_) rebuild();
}

void EventQueue::find_first() {
  while (true) {
    if (!heap_.empty() && (empty() || heap_.front().key < first_key())) {
      run_.push_back(heap_.front());
      drop_top(heap_);
    } else if (empty() && entry_count() > 0) {
      refill();
    }
    if (cancelled_.empty() || cancelled_.front().key != first_key()) break;
    run_.pop_back();
    drop_top(cancelled_);
  }
  is_untidy_ = !heap_.empty() || has_cancelled_near();
  prepares_ = should_prepare();
}

bool EventQueue::should_prepare() const {
  return entry_count() > kTooManyForTheCache && !has_cancelled_near();
}

void EventQueue::refill() {
  horizon_ = wheel_->take_earliest(run_);
  // Rebuilding costs as much as there are entries, so it must wait for as many new ones.
  largest_heap_ = entry_count() / 2;
  if (!should_prepare()) return;
  const auto next = [this](size_t count) {
    return std::span(run_).last(std::min(run_.size(), count));
  };
  for (const Entry& entry : next(2 * kLead)) fetch(entry);
  for (const Entry& entry : next(kLead)) entry.event->prepare();
}

// Empties the queue. Gives the entries that are not cancelled, in no order.
std::vector<Entry> EventQueue::take_all() {
  std::vector<Entry> all = std::exchange(run_, {});
  all.insert(all.end(), heap_.begin(), heap_.end());
  heap_ = std::vector<Entry>();
  if (wheel_ != nullptr) wheel_->take_all(all);
  if (cancelled_.empty()) return all;

  std::sort(all.begin(), all.end(), TimingWheel::kIsLater);
  std::sort(cancelled_.begin(), cancelled_.end(), TimingWheel::kIsLater);
  std::vector<Entry> rest;
  std::set_difference(all.begin(), all.end(), cancelled_.begin(), cancelled_.end(),
                      std::back_inserter(rest), TimingWheel::kIsLater);
  cancelled_.clear();
  return rest;
}

void EventQueue::rebuild() {
  if (wheel_ == nullptr) wheel_ = std::make_unique<TimingWheel>();
  for (const Entry& entry : take_all()) wheel_->add(entry);
  find_first();
}

}  // namespace timersim
