// What a process has asked to be done with each signal.
#pragma once

#include "proc/signal.h"
#include "proc/signal_map.h"

namespace timersim {

class Dispositions {
 public:
  const SignalAction& of(Signal signal) const {
    const SignalAction* const action = changed_.find(signal);
    return action != nullptr ? *action : kDefault;
  }

  void set(Signal signal, const SignalAction& action) { changed_[signal] = action; }

  // A new program has none of the old one's functions, but what was ignored stays ignored.
  void reset_for_exec() {
    changed_.for_each_value([](SignalAction& action) {
      const bool is_ignored = action.handler == Handler::ignore;
      action = {.handler = is_ignored ? Handler::ignore : Handler::by_default};
    });
  }

 private:
  static constexpr SignalAction kDefault{};

  SignalMap<SignalAction> changed_;
};

}  // namespace timersim
