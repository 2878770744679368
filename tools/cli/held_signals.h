// Defers Ctrl-C and other fatal signals for the whole process, for example while a file is
// replaced.
#pragma once

#include <array>
#include <csignal>
#include <mutex>

namespace timersim {

// A signal that arrives meanwhile is raised when this is destroyed. SIGXFSZ is dropped, so that a
// write beyond the limit on a file's size just fails. Only one thread at a time can hold signals;
// others wait.
class HeldSignals {
 public:
  HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals();

 private:
  static constexpr std::array kSignals = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXFSZ};

  std::lock_guard<std::mutex> lock_;
  std::array<struct sigaction, kSignals.size()> before_{};
};

}  // namespace timersim
