#include "tools/cli/held_signals.h"

#include <atomic>

namespace timersim {
namespace {

std::mutex holder;
std::atomic<int> arrived = 0;

void hold(int signal) {
  if (signal != SIGXFSZ) arrived = signal;
}

}  // namespace

// Blocking the signals would not work, because another thread would take them.
HeldSignals::HeldSignals() : lock_(holder) {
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
