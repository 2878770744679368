// The signals that wait for a process or a thread.
#pragma once

#include <boost/intrusive/list.hpp>
#include <boost/smart_ptr/intrusive_ptr.hpp>
#include <boost/smart_ptr/intrusive_ref_counter.hpp>
#include <cassert>
#include <cstdint>
#include <vector>

#include "proc/signal.h"
#include "proc/signal_map.h"

namespace timersim {

class PendingSignals;

// One queue entry. It is shared between its queue and its sender, since either may outlive the
// other, and for as long as it exists it counts against the limit on pending signals.
class QueuedSignal
    : public boost::intrusive::list_base_hook<
          boost::intrusive::link_mode<boost::intrusive::normal_link>>,
      public boost::intrusive_ref_counter<QueuedSignal, boost::thread_unsafe_counter> {
 public:
  QueuedSignal(SignalInfo details, int64_t& slots_in_use)
      : info(details), slots_in_use_(slots_in_use) {
    ++slots_in_use_;
  }
  QueuedSignal(const QueuedSignal&) = delete;
  QueuedSignal& operator=(const QueuedSignal&) = delete;
  virtual ~QueuedSignal() { --slots_in_use_; }

  // The queue that it is in, if any.
  PendingSignals* queue() const { return queue_; }

  // Called after a thread has taken it from its queue, with the thread's copy of `info` to
  // complete. False means that it is to be dropped.
  virtual bool on_dequeued(SignalInfo& /*copy*/) { return true; }
  // Called after it has been thrown out of its queue because its signal is now ignored.
  virtual void on_flushed() {}

  SignalInfo info;

 private:
  friend class PendingSignals;
  PendingSignals* queue_ = nullptr;
  int64_t& slots_in_use_;
};

using QueuedSignalPtr = boost::intrusive_ptr<QueuedSignal>;

// A set of pending signals, and for each a queue of entries, oldest first. A signal can be pending
// with no entry: that is how one arrives when there was no room for its details.
class PendingSignals {
 public:
  PendingSignals() = default;
  PendingSignals(const PendingSignals&) = delete;
  PendingSignals& operator=(const PendingSignals&) = delete;
  ~PendingSignals() { clear(); }

  SignalSet signals() const { return signals_; }

  void add(QueuedSignalPtr entry);
  void add_without_details(Signal signal) { signals_.add(signal); }

  // Removes one instance of `signal`. Null if it had no entry.
  QueuedSignalPtr take(Signal signal);
  // Removes an entry of this queue, wherever it stands.
  QueuedSignalPtr remove(QueuedSignal& entry) { return remove(lanes_[entry.info.signal], entry); }
  void clear();

  // Every entry, by signal and then by age.
  std::vector<QueuedSignal*> entries();

 private:
  using Entries = boost::intrusive::list<QueuedSignal, boost::intrusive::constant_time_size<false>>;

  QueuedSignalPtr remove(Entries& lane, QueuedSignal& entry);

  SignalSet signals_;
  SignalMap<Entries> lanes_;  // Each entry in them holds one reference.
};

// These are here to be inlined, as every signal goes through them.

inline void PendingSignals::add(QueuedSignalPtr entry) {
  assert(entry->queue_ == nullptr);
  const Signal signal = entry->info.signal;
  entry->queue_ = this;
  signals_.add(signal);
  lanes_[signal].push_back(*entry.detach());
}

inline QueuedSignalPtr PendingSignals::take(Signal signal) {
  Entries& lane = lanes_[signal];
  if (!lane.empty()) return remove(lane, lane.front());
  signals_.remove(signal);
  return nullptr;
}

inline QueuedSignalPtr PendingSignals::remove(Entries& lane, QueuedSignal& entry) {
  assert(entry.queue_ == this);
  lane.erase(lane.iterator_to(entry));
  if (lane.empty()) signals_.remove(entry.info.signal);
  entry.queue_ = nullptr;
  return {&entry, /*add_ref=*/false};
}

}  // namespace timersim
