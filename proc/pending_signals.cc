#include "proc/pending_signals.h"

namespace timersim {

PendingSignals::Entries& PendingSignals::add_lane(Signal signal) {
  return lanes_.emplace_back(Lane{signal, {}}).entries;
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

}  // namespace timersim
