// What a process has asked to be done with each signal.
#pragma once

#include <boost/container/small_vector.hpp>
#include <utility>

#include "proc/signal.h"

namespace timersim {

class Dispositions {
 public:
  // Good until the next set().
  const SignalAction& of(Signal signal) const {
    for (const auto& [its_signal, action] : changed_) {
      if (its_signal == signal) return action;
    }
    return kDefault;
  }

  void set(Signal signal, const SignalAction& action) {
    for (auto& [its_signal, its_action] : changed_) {
      if (its_signal != signal) continue;
      its_action = action;
      return;
    }
    changed_.emplace_back(signal, action);
  }

  // A new program has none of the old one's functions, but what was ignored stays ignored.
  void reset_for_exec() {
    for (auto& [signal, action] : changed_) {
      action = {.handler =
                    action.handler == Handler::ignore ? Handler::ignore : Handler::by_default};
    }
  }

 private:
  static constexpr SignalAction kDefault{};

  // Few signals are ever given an action, and a full table would be most of a process's size.
  boost::container::small_vector<std::pair<Signal, SignalAction>, 1> changed_;
};

}  // namespace timersim
