#include "tools/machines/model/file_choices.h"

#include <algorithm>

namespace timersim {

std::string word_for_thread(const Names& names, Tid thread) {
  return names.current_name(thread).value_or(std::to_string(number_of(thread)));
}

bool FileChoices::is_next(ChoiceKind kind, Instant time) const {
  return next() != nullptr && next()->kind == kind && next()->time == time &&
         next()->calls == calls_;
}

const ChoiceSetting& FileChoices::take() {
  const ChoiceSetting& first = left_.front();
  left_ = left_.subspan(1);
  return first;
}

size_t FileChoices::choose(const Choice& choice) {
  const bool fits =
      is_next(choice.kind, choice.time) && next()->candidate < choice.candidates.size();
  return fits ? take().candidate : 0;
}

Duration FileChoices::delay(const Delay& delay) {
  if (!is_next(delay.kind, delay.time)) return {};
  const bool fits = delay.kind != ChoiceKind::hold ||
                    next()->thread == word_for_thread(names_, delay.subject.thread);
  return fits ? take().delay : Duration();
}

Upcall FileChoices::run_until(Kernel& kernel, Instant limit) {
  for (Instant from = kernel.now();;) {
    const auto hold = std::ranges::find_if(left_, [&](const ChoiceSetting& choice) {
      return choice.kind == ChoiceKind::hold && choice.time >= from;
    });
    if (hold == left_.end() || hold->time >= limit) return kernel.run_until(limit);
    const Upcall upcall = kernel.run_until(hold->time);
    const auto* const pause = std::get_if<Pause>(&upcall);
    if (pause == nullptr || *pause != Pause::time_reached) return upcall;
    if (!hold_sleeping_thread(kernel)) from = kernel.now() + 1_ns;
  }
}

bool FileChoices::hold_sleeping_thread(Kernel& kernel) {
  if (!is_next(ChoiceKind::hold, kernel.now())) return false;
  for (const ProcessSnapshot& process : kernel.snapshot().processes) {
    for (const auto& thread : process.threads) {
      if (word_for_thread(names_, thread.id) != next()->thread) continue;
      if (const Duration length = take().delay; length > 0_ns) kernel.hold_up(thread.id, length);
      return true;
    }
  }
  return false;
}

}  // namespace timersim
