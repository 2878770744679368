// A siginfo_t between the two kernels. The model keeps a sender and a value, which is all that its
// own signals have. The rest of a program's or the real kernel's is kept here, and the model's
// "sender" is then a negative number that refers to it.
#pragma once

#include <array>
#include <csignal>
#include <cstdint>
#include <map>
#include <vector>

#include "proc/cpu_account.h"
#include "proc/signal.h"

namespace timersim::exec {

// Its details are an address.
bool is_fault(Signal signal, int code);

class SignalDetails {
 public:
  struct Child {
    pid_t real;
    uid_t user;
    CpuUsage usage;
  };

  // Call when the model is about to send a parent news of this child.
  void note_child(int id, const Child& child) { children_[id] = child; }

  SignalInfo to_model(const siginfo_t& info);
  siginfo_t to_real(const SignalInfo& info) const;

 private:
  using Bytes = std::array<uint64_t, 6>;  // As much as Linux keeps.

  std::map<int, Child> children_;
  std::vector<Bytes> kept_;
  std::map<Bytes, int> places_;  // In `kept_`, so that it does not grow with each signal.
};

}  // namespace timersim::exec
