// The Chooser that answers as a file's `choice` settings say, each in its turn.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "kernel/kernel.h"
#include "tools/checker/names.h"

namespace timersim {

// How a `choice` setting names a thread: by its id, if it has no name.
std::string word_for_thread(const Names& names, Tid thread);

class FileChoices final : public Chooser {
 public:
  FileChoices(std::span<const ChoiceSetting> choices, const Names& names)
      : left_(choices), names_(names) {}

  size_t choose(const Choice& choice) override;
  Duration delay(const Delay& delay) override;

  void count_call() { ++calls_; }
  // The first that has not come up, or null.
  const ChoiceSetting* next() const { return left_.empty() ? nullptr : &left_.front(); }

  // Kernel::run_until. A thread that is asleep when its hold-up begins is asked nothing, so this
  // stops there to begin it.
  Upcall run_until(Kernel& kernel, Instant limit);

 private:
  bool is_next(ChoiceKind kind, Instant time) const;
  const ChoiceSetting& take();
  // Says whether there was such a hold-up to begin.
  bool hold_sleeping_thread(Kernel& kernel);

  std::span<const ChoiceSetting> left_;
  const Names& names_;
  int64_t calls_ = 0;
};

}  // namespace timersim
