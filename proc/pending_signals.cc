#include "proc/pending_signals.h"

namespace timersim {

void PendingSignals::clear() {
  while (!signals_.empty()) take(signals_.lowest());
}

std::vector<QueuedSignal*> PendingSignals::entries() {
  std::vector<QueuedSignal*> all;
  signals_.for_each([&](Signal signal) {
    for (QueuedSignal& entry : lanes_[signal]) all.push_back(&entry);
  });
  return all;
}

}  // namespace timersim
