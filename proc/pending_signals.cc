#include "proc/pending_signals.h"

#include <cassert>

namespace timersim {

void PendingSignals::add(QueuedSignalPtr entry) {
  assert(entry->queue_ == nullptr);
  const Signal signal = entry->info.signal;
  entry->queue_ = this;
  signals_.add(signal);
  lane_of(signal).push_back(*entry.detach());
}

QueuedSignalPtr PendingSignals::take(Signal signal) {
  Entries& lane = lane_of(signal);
  if (!lane.empty()) return remove(lane.front());
  signals_.remove(signal);
  return nullptr;
}

QueuedSignalPtr PendingSignals::remove(QueuedSignal& entry) {
  assert(entry.queue_ == this);
  Entries& lane = lane_of(entry.info.signal);
  lane.erase(lane.iterator_to(entry));
  if (lane.empty()) signals_.remove(entry.info.signal);
  entry.queue_ = nullptr;
  return {&entry, /*add_ref=*/false};
}

void PendingSignals::clear() {
  while (!signals_.empty()) take(signals_.lowest());
}

std::vector<QueuedSignal*> PendingSignals::entries() {
  std::vector<QueuedSignal*> all;
  signals_.for_each([&](Signal signal) {
    for (QueuedSignal& entry : lane_of(signal)) all.push_back(&entry);
  });
  return all;
}

PendingSignals::Entries& PendingSignals::lane_of(Signal signal) {
  for (Lane& lane : lanes_) {
    if (lane.signal == signal) return lane.entries;
  }
  return lanes_.emplace_back(Lane{signal, {}}).entries;
}

}  // namespace timersim
