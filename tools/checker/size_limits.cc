#include "tools/checker/size_limits.h"

#include <fmt/format.h>

#include <algorithm>

namespace timersim {
namespace {

// Recounting is slow, so a run that stays near a limit may pass it by an eighth between recounts.
int64_t spare(int64_t limit, int64_t used) { return std::max(limit - used, limit / 8); }

}  // namespace

std::optional<Excess> SizeLimits::note(const Created& created) {
  if (created.type == Type::thread) {
    --spare_threads_;
    if (created.process == process_led_by(Tid{created.id})) spare_timers_ -= most_descriptors_;
  } else {
    --spare_timers_;
    if (created.type == Type::descriptor) ++most_descriptors_;
  }
  return spare_threads_ < 0 || spare_timers_ < 0 ? recount() : std::nullopt;
}

std::optional<Excess> SizeLimits::recount() {
  int64_t threads = 0;
  int64_t timers = 0;
  most_descriptors_ = 0;
  // A real kernel gives no snapshot, and has limits of its own.
  const Snapshot state = machine_.snapshot().value_or(Snapshot{});
  for (const ProcessSnapshot& process : state.processes) {
    const auto count = [&](TimerRef::Kind kind) {
      return std::ranges::count(process.timers, kind, [](auto& one) { return one.timer.kind; });
    };
    const int64_t descriptors = count(TimerRef::Kind::descriptor);
    threads += std::max<int64_t>(std::ssize(process.threads), 1);
    timers += count(TimerRef::Kind::posix) + descriptors;
    most_descriptors_ = std::max(most_descriptors_, descriptors);
  }
  if (threads > limits_.threads) {
    return Excess{fmt::format("{} threads", limits_.threads), "--max-threads raises it"};
  }
  if (timers > limits_.timers) {
    return Excess{fmt::format("{} timers", limits_.timers), "--max-timers raises it"};
  }
  spare_threads_ = spare(limits_.threads, threads);
  spare_timers_ = spare(limits_.timers, timers);
  return std::nullopt;
}

}  // namespace timersim
