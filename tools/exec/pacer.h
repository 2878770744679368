// Holds simulated time back to the pace of real time while the program waits for the outside world.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "sim/time.h"
#include "tools/exec/real/stops.h"

namespace timersim::exec {

// Where what a thread waits for can come from. Of several, the latest in this order counts.
struct Source {
  enum class Kind : uint8_t {
    run,
    door,     // Anyone could use it, though often only the run does: a listening socket, say.
    input,    // From outside the run.
    machine,  // A reader of the run's output, a disk, or something unknown.
  };

  Kind kind = Kind::run;
  std::string door;  // In words.
};

class Pacer {
 public:
  // Time moves by no more than this at once, so input that comes sooner takes none.
  static constexpr Duration kStep = 100_ms;

  // A thread has looked for input without waiting, and found none. To look again soon is to wait.
  void note_missed_input(Instant now, Source source) {
    const std::optional<Instant> last = std::exchange(last_miss_, now);
    if (last && now - *last < kSoon) looks_until_ = now + kSoon;
    missed_ = std::move(source);
  }
  // Null unless a thread is waiting in that way.
  const Source* source_looked_at(Instant now) const {
    return now < looks_until_ ? &missed_ : nullptr;
  }

  // How much real time must still pass before the model may go from `now` to `next`.
  Duration delay_before(Instant now, Instant next) {
    if (!origin_) origin_ = now - real_time();
    return next - (*origin_ + real_time());
  }
  void release() { origin_.reset(); }

 private:
  static constexpr Duration kSoon = 1100_ms;

  std::optional<Instant> origin_;  // The simulated time at which the host's clock read 0.
  std::optional<Instant> last_miss_;
  Instant looks_until_;
  Source missed_;
};

}  // namespace timersim::exec
