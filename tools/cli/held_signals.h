// Puts off Ctrl-C and its kin, for the whole process, over a moment that must not be cut in two.
#pragma once

#include <array>
#include <csignal>
#include <mutex>

namespace timersim {

// One that comes meanwhile acts when this is destroyed. SIGXFSZ is dropped, so that a write beyond
// the limit on a file's size just fails. One thread at a time has this; others wait.
class HeldSignals {
 public:
  HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals();

 private:
  static constexpr std::array kSignals = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXFSZ};

  std::lock_guard<std::mutex> turn_;
  std::array<struct sigaction, kSignals.size()> before_{};
};

}  // namespace timersim
