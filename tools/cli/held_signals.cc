#include "tools/cli/held_signals.h"

#include <atomic>

namespace timersim {
namespace {

std::mutex turns;
std::atomic<int> arrived = 0;

void hold(int signal) {
  if (signal != SIGXFSZ) arrived = signal;
}

}  // namespace

// A mask would not do: the signal would go to another thread.
HeldSignals::HeldSignals() : turn_(turns) {
  struct sigaction action = {};
  action.sa_handler = hold;
  action.sa_flags = SA_RESTART;
  for (size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &action, &before_[i]);
}

HeldSignals::~HeldSignals() {
  for (size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &before_[i], nullptr);
  if (const int signal = arrived.exchange(0)) std::raise(signal);
}

}  // namespace timersim
