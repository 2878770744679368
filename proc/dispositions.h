// What a process has asked to be done with each signal.
#pragma once

#include <utility>
#include <vector>

#include "proc/signal.h"

namespace timersim {

class Dispositions {
 public:
  SignalAction of(Signal signal) const {
    for (const auto& [its_signal, action] : changed_) {
      if (its_signal == signal) return action;
    }
    return {};
  }

  void set(Signal signal, const SignalAction& action) {
    std::erase_if(changed_, [&](const auto& entry) { return entry.first == signal; });
    changed_.emplace_back(signal, action);
  }

  // A new program has none of the old one's functions, but what was ignored stays ignored.
  void reset_for_exec() {
    std::erase_if(changed_, [](auto& entry) { return entry.second.handler != Handler::ignore; });
    for (auto& [signal, action] : changed_) action = {.handler = Handler::ignore};
  }

 private:
  // Few signals are ever given an action, and a full table would be most of a process's size.
  std::vector<std::pair<Signal, SignalAction>> changed_;
};

}  // namespace timersim
