#include "proc/process.h"

namespace timersim {

bool Thread::can_take(Signal signal) const {
  if (ended || blocked.contains(signal)) return false;
  if (signal == process.signals.kill) return true;
  if (process.state == ProcessState::stopped) return false;
  return running || !notified;
}

void Process::remove(Thread& thread) {
  if (last_chosen_ == &thread) last_chosen_ = threads.size() > 1 ? &next_after(thread) : nullptr;
  threads.erase(threads.iterator_to(thread));
}

Thread& Process::next_after(Thread& thread) {
  const auto next = ++threads.iterator_to(thread);
  return next == threads.end() ? threads.front() : *next;
}

bool Process::ignores(Signal signal) const {
  const Handler handler = actions.of(signal).handler;
  return handler == Handler::ignore ||
         (handler == Handler::by_default && signals.ignored_by_default.contains(signal));
}

bool Process::discards_on_arrival(Signal signal, const Thread& thread) const {
  return ignores(signal) && !(thread.blocked | thread.blocked_before_wait).contains(signal);
}

Thread* Process::choose_thread(Signal signal, Thread& preferred) {
  if (preferred.can_take(signal)) return &preferred;
  Thread* const first = last_chosen_ != nullptr ? last_chosen_ : &threads.front();
  Thread* candidate = first;
  while (!candidate->can_take(signal)) {
    candidate = &next_after(*candidate);
    if (candidate == first) return nullptr;
  }
  return last_chosen_ = candidate;
}

}  // namespace timersim
