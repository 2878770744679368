#include "proc/process.h"

namespace timersim {

void Process::remove(Thread& thread) {
  if (last_chosen_ == &thread) last_chosen_ = threads.size() > 1 ? &next_after(thread) : nullptr;
  threads.erase(threads.iterator_to(thread));
}

Thread& Process::next_after(Thread& thread) {
  const auto next = ++threads.iterator_to(thread);
  return next == threads.end() ? threads.front() : *next;
}

Thread* Process::choose_another(Signal signal) {
  Thread* const first = last_chosen_ != nullptr ? last_chosen_ : &threads.front();
  Thread* candidate = first;
  while (!candidate->wants_signal(signal)) {
    candidate = &next_after(*candidate);
    if (candidate == first) return nullptr;
  }
  return last_chosen_ = candidate;
}

}  // namespace timersim
