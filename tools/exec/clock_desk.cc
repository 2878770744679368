#include "tools/exec/clock_desk.h"

#include <algorithm>

#include "tools/exec/world.h"

namespace timersim::exec {

Instant ClockDesk::present() const { return std::max({world_.kernel.now(), seen_, last_stamp_}); }

Duration ClockDesk::lead() const { return present() - world_.kernel.now(); }

bool ClockDesk::has_room_before(Instant event) const {
  return present() + CpuMeter::kReading < event;
}

void ClockDesk::offer_system_clocks(Tid reader) {
  using enum ClockId;
  Kernel& kernel = world_.kernel;
  for (const ClockId clock :
       {realtime, monotonic, monotonic_raw, realtime_coarse, monotonic_coarse, boottime, tai}) {
    const bool is_coarse = clock == realtime_coarse || clock == monotonic_coarse;
    const Duration resolution = is_coarse ? world_.profile.tick_length() : 1_ns;
    std::optional<Timespec> reading;
    if (!kernel.clock_gettime(reader, clock, &reading)) continue;  // The profile lacks it.
    const Duration offset =
        reading->duration() - kernel.now().since_zero().rounded_down(resolution);
    terms_.clocks[static_cast<int>(clock)] = {offset.ns(), resolution.ns()};
  }
}

void ClockDesk::lend(const Thread& thread, int64_t count, Duration price, Instant event) {
  Kernel& kernel = world_.kernel;
  if (!std::exchange(knows_clocks_, true)) offer_system_clocks(thread.id);
  for (const ClockId clock : {ClockId::process_cputime, ClockId::thread_cputime}) {
    const Duration offset = kernel.readings(thread.id, clock).now - kernel.now().since_zero();
    terms_.clocks[static_cast<int>(clock)] = {offset.ns(), 1};
  }
  const Instant start = present();
  const Duration step = std::max(std::min(price, event - start - 1_ns), CpuMeter::kReading);
  terms_.now = start.since_zero().ns();
  terms_.step = step.ns();
  terms_.limit = std::min(event, start + step * count + 1_ns).since_zero().ns();
  vdso_.lease() = terms_;
}

Duration ClockDesk::take_back(Thread& thread) {
  const int64_t end = std::max(terms_.now, std::min(vdso_.lease().now, terms_.limit - 1));
  if (const int64_t count = (end - terms_.now) / terms_.step; count > 0) {
    seen_ = Instant(Duration(end));
    thread.meter.count_readings(count);
    if (world_.recorder.is_on()) show_readings(thread, count);
  }
  return std::max(seen_ - world_.kernel.now(), 0_ns);
}

void ClockDesk::show_readings(Thread& thread, int64_t count) {
  for (int i = 0; i < count && thread.readings_shown < Lease::kLogged; ++i) {
    const int what = std::min<int>(vdso_.lease().log[i], Lease::kSeconds);
    const auto& clock = terms_.clocks[what < Lease::kClocks ? what : CLOCK_REALTIME];
    const int64_t time = terms_.now + terms_.step * i;
    const Duration reading(clock.offset + time - time % std::max<int64_t>(clock.resolution, 1));
    world_.recorder.on_reading(world_, thread, what, reading);
    ++thread.readings_shown;
  }
}

Duration ClockDesk::stamp(bool is_new) {
  const Instant time = is_new ? last_stamp_ = std::max(present(), last_stamp_ + 1_ns) : present();
  return world_.read_clock(ClockId::realtime) + (time - world_.kernel.now());
}

}  // namespace timersim::exec
