#include "sim/event_queue.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace timersim {
namespace {

constexpr auto kLater = [](const auto& a, const auto& b) { return b.key < a.key; };
constexpr size_t kTooManyForTheCache = 256;

}  // namespace

EventQueue::~EventQueue() {
  for (const uint32_t ticket : spare_tickets_) holders_[ticket] = nullptr;
  for (Event* event : holders_) {
    if (event != nullptr) event->queue_ = nullptr;
  }
}

void EventQueue::remove(Event& event) {
  assert(event.queue_ == this && holders_[event.ticket_] == &event);
  event.queue_ = nullptr;
  holders_[event.ticket_] = nullptr;
  ++void_tickets_;
  find_first();
  if (void_tickets_ > kFewEvents + entry_count() / 2) rebuild();
}

void EventQueue::make_ticket() {
  spare_tickets_.push_back(static_cast<uint32_t>(holders_.size()));
  holders_.push_back(nullptr);
}

// The array is full, or has a crowd behind it. The latest of it and the new entry joins the crowd.
void EventQueue::add_to_crowd(Entry entry) {
  if (entry.key < next_.front().key) {
    const Entry latest = next_.front();
    next_end_ = std::shift_left(next_.data(), next_end_, 1);
    add_next(std::exchange(entry, latest));
  }
  crowd_.push_back(entry);
  std::push_heap(crowd_.begin(), crowd_.end(), kLater);
}

// A few are sorted by counting, which has no branch that could be guessed wrong.
void EventQueue::add_all_near(std::span<const Entry> entries) {
  if (!empty() || entries.size() > kFewEvents) {
    for (const Entry& entry : entries) add_near(entry);
    return;
  }
  uint32_t places_taken = 0;
  for (const Entry& entry : entries) {
    unsigned place = 0;
    for (const Entry& other : entries) place += entry.key < other.key ? 1 : 0;
    place += std::countr_one(places_taken >> place);  // A void entry can have the same key.
    places_taken |= 1U << place;
    next_[place] = entry;
  }
  next_end_ += entries.size();
}

void EventQueue::find_first() {
  while (entry_count() > 0) {
    if (empty()) refill();
    if (void_tickets_ == 0 || holders_[next_end_[-1].ticket] != nullptr) return;
    drop_first();
    --void_tickets_;
  }
}

void EventQueue::refill() {
  if (!crowd_.empty()) {
    std::pop_heap(crowd_.begin(), crowd_.end(), kLater);
    add_next(crowd_.back());
    crowd_.pop_back();
    return;
  }
  const bool is_long = entry_count() > kTooManyForTheCache;
  wheel_->take_earliest([&](std::span<const Entry> entries) { add_all_near(entries); },
                        [&](std::span<const Entry> soon) {
                          if (is_long) prepare(soon);
                          return is_long;
                        });
  // Rebuilding costs as much as there are entries, so it must wait for as many new ones.
  largest_crowd_ = 2 * crowd_.size() + entry_count() / 2;
}

// Each round's misses overlap, where one event after another would wait for each in turn.
void EventQueue::prepare(std::span<const Entry> entries) const {
  constexpr size_t kUsualSize = 192;
  for (const Entry& entry : entries) {
    const char* const event = reinterpret_cast<const char*>(holders_[entry.ticket]);
    if (event != nullptr) prefetch(event, event + kUsualSize);
  }
  for (int round = 0; round < Event::kRoundsOfPreparing; ++round) {
    for (const Entry& entry : entries) {
      if (const Event* const event = holders_[entry.ticket]) event->prepare(round);
    }
  }
}

// Sorts every entry afresh, and leaves out the void ones.
void EventQueue::rebuild() {
  std::vector<Entry> all = std::exchange(crowd_, {});
  all.insert(all.end(), next_.data(), std::exchange(next_end_, next_.data()));
  if (wheel_ == nullptr) wheel_ = std::make_unique<TimingWheel>();
  while (!wheel_->empty()) {
    wheel_->take_earliest(
        [&](auto entries) { all.insert(all.end(), entries.begin(), entries.end()); },
        [](auto /*soon*/) { return false; });
  }
  wheel_->rewind();
  for (const Entry& entry : all) {
    holders_[entry.ticket] != nullptr ? wheel_->add({entry.key, entry.ticket})
                                      : spare_tickets_.push_back(entry.ticket);
  }
  void_tickets_ = 0;
  find_first();
}

}  // namespace timersim
