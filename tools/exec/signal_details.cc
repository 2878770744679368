#include "tools/exec/signal_details.h"

#include <bit>
#include <cstring>

#include "proc/signal_table.h"
#include "tools/exec/call.h"

namespace timersim::exec {

bool is_fault(Signal signal, int code) {
  return code > 0 && signal != SIGSYS && linux_signals().faults.contains(signal);
}

SignalInfo SignalDetails::to_model(const siginfo_t& info) {
  SignalInfo model{.signal = info.si_signo, .code = SignalCode{info.si_code}};
  siginfo_t rest = info;
  if (is_fault(info.si_signo, info.si_code)) {
    model.value = std::bit_cast<int64_t>(std::exchange(rest.si_addr, nullptr));
  } else {
    model.value = std::bit_cast<int64_t>(std::exchange(rest.si_value, {.sival_ptr = nullptr}));
  }
  Bytes bytes;
  std::memcpy(bytes.data(), &rest, sizeof bytes);
  const auto [place, is_new] = places_.try_emplace(bytes, static_cast<int>(kept_.size()));
  if (is_new) kept_.push_back(bytes);
  model.sender = ~place->second;
  return model;
}

siginfo_t SignalDetails::to_real(const SignalInfo& info) const {
  siginfo_t real = {};
  if (info.sender < 0) {
    std::memcpy(&real, kept_.at(~info.sender).data(), sizeof(Bytes));
  } else if (info.code == SignalCode::timer) {
    real.si_timerid = info.timer;
    real.si_overrun = info.overrun;
  } else if (const auto child = children_.find(info.sender); child != children_.end()) {
    real.si_pid = child->second.real;
    real.si_uid = child->second.user;
    real.si_utime = child->second.usage.user / kClockTick;
    real.si_stime = child->second.usage.system / kClockTick;
  }
  real.si_signo = info.signal;
  real.si_code = static_cast<int>(info.code);
  if (info.sender < 0 && is_fault(info.signal, real.si_code)) {
    real.si_addr = std::bit_cast<void*>(info.value);
  } else {
    real.si_value = std::bit_cast<sigval>(info.value);  // Also where si_status and si_fd are.
  }
  return real;
}

}  // namespace timersim::exec
