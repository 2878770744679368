#include "kernel/files/signalfd.h"

#include "kernel/signals/dequeue.h"
#include "kernel/system.h"

namespace timersim {

// A stale signal of a timer counts, though a read may then drop it and find nothing.
bool Signalfd::is_readable(const Task& reader) const {
  return !((reader.pending.signals() | reader.process.pending.signals()) & signals).empty();
}

void Signalfd::watch(WaitQueue::Place& place) { place.task.group().signalfd_readers.join(place); }

Progress Signalfd::read(Task& reader, const ReadBuffer& buffer) {
  constexpr int64_t kRecordBytes = 128;  // struct signalfd_siginfo.
  const std::optional<SignalInfo> info = take(reader);
  if (!info) return std::nullopt;
  return buffer.signal.write(*info).map([] { return kRecordBytes; });
}

std::optional<SignalInfo> Signalfd::take(Task& reader) const {
  SignalInfo info;
  if (!is_readable(reader) || !dequeue_signal(reader, signals, info)) return std::nullopt;
  trace_taken(reader, info, Fact::accepted, "signalfd.read");
  return info;
}

}  // namespace timersim
