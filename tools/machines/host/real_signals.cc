#include "tools/machines/host/real_signals.h"

#include <sys/syscall.h>
#include <unistd.h>

#include <bit>
#include <csignal>
#include <cstring>

#include "tools/machines/host/agent.h"
#include "tools/machines/host/system_call.h"

namespace timersim {
namespace {

bool is_signal(Signal signal) { return signal > 0 && signal < ThreadSlot::kSignals; }

// Once a child has been reaped, its id may go to an unrelated process.
bool is_in_run(pid_t id) { return id > 0 && getpgid(id) == getpgrp(); }

}  // namespace

// A new action goes through the C library, which supplies the code that returns from a handler.
// The C library would crash on a bad pointer, so those go straight to the kernel.
Result<int64_t> real::sigaction(Signal signal, const In<SignalAction>& action,
                                OutputPointer<SignalAction> old) {
  if (action.is_readable()) {
    struct sigaction wanted = {};
    wanted.sa_flags = static_cast<int>(action->flags);
    const uint64_t mask = CForm<SignalSet>::to_c(action->mask);
    std::memcpy(&wanted.sa_mask, &mask, sizeof mask);
    wanted.sa_handler = action->handler == Handler::by_default ? SIG_DFL : SIG_IGN;
    if (action->handler >= kCatch && is_signal(signal)) {
      remember_handler(signal, action->handler);
      wanted.sa_sigaction = on_signal;
      wanted.sa_flags |= SA_SIGINFO;
    }
    if (::sigaction(signal, &wanted, nullptr) < 0) return fail(errno);
  }
  void* const unreadable = action.is_bad() ? kBadAddress : nullptr;
  return system_call(SYS_rt_sigaction, signal, unreadable, old, kSetSize);
}

Result<int64_t> real::kill(Pid process, Signal signal) {
  if (!is_in_run(number_of(process))) return fail(ESRCH);
  return system_call(SYS_kill, process, signal);
}

Result<int64_t> real::tgkill(Tid thread, Signal signal) {
  if (!is_in_run(number_of(thread))) return fail(ESRCH);
  return system_call(SYS_tkill, thread, signal);
}

Result<int64_t> real::sigqueue(Pid process, Signal signal, int64_t value) {
  if (!is_in_run(number_of(process))) return fail(ESRCH);
  return or_errno(::sigqueue(number_of(process), signal, std::bit_cast<sigval>(value)));
}

Result<int64_t> real::count(Signal signal, std::optional<int64_t>& overruns) {
  overruns = is_signal(signal) ? process_slot().overruns.at(signal).load() : 0;
  return is_signal(signal) ? process_slot().deliveries.at(signal).load() : 0;
}

}  // namespace timersim
