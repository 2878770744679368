// A signalfd. It holds no signals, only a set: whoever reads it takes their own pending ones.
#pragma once

#include <optional>

#include "kernel/files/file.h"

namespace timersim {

class Signalfd final : public File {
 public:
  using File::File;

  bool is_readable(const Task& reader) const override;
  void watch(WaitQueue::Place& place) override;
  Progress read(Task& reader, const ReadBuffer& buffer) override;
  // Nothing if the reader has none of the signals pending.
  std::optional<SignalInfo> take(Task& reader) const;

  SignalSet signals;
};

}  // namespace timersim
