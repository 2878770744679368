// Lends the running thread a number of clock readings, which it makes by itself, in the vDSO. Each
// moves the clock on a little, so the clock runs ahead of the model until the thread has paid for
// them in CPU time. A lease never reaches the model's next event.
#pragma once

#include <cstdint>

#include "kernel/kernel.h"
#include "tools/exec/real/vdso.h"

namespace timersim::exec {

struct Thread;
class World;

class ClockDesk {
 public:
  explicit ClockDesk(World& world) : world_(world) {}

  const Vdso& vdso() const { return vdso_; }
  void note_that_a_clock_was_set() { knows_clocks_ = false; }

  // How far the clocks, as the program sees them, are ahead of the model.
  Duration lead() const;
  // Whether there is time for a reading before `event`.
  bool has_room_before(Instant event) const;
  void lend(const Thread& thread, int64_t count, Duration price, Instant event);
  // Ends the lease. Gives how far the model is behind what any thread has seen of the time.
  Duration take_back(Thread& thread);

  // The time of day, for a file's stamp. If `is_new`, it is later than every stamp before it, so
  // that `make` can tell which file came first. No clock will be read as earlier.
  Duration stamp(bool is_new);

 private:
  Instant present() const;
  void offer_system_clocks(Tid reader);
  void show_readings(Thread& thread, int64_t count);

  World& world_;
  Vdso vdso_;
  Lease terms_{};  // As it was lent.
  bool knows_clocks_ = false;
  Instant seen_;
  Instant last_stamp_{Duration(-1)};
};

}  // namespace timersim::exec
