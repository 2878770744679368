#include "kernel/time/clock_lookup.h"

#include "kernel/system.h"

namespace timersim {
namespace {

FoundClock find_cpu_clock(Task& caller, ClockId id) {
  if (caller.system().profile.cpu_clocks == CpuClocks::absent) return {};
  const int bits = static_cast<int>(id);
  const int owner_id = ~(bits >> 3);
  const auto measure = static_cast<CpuMeasure>(bits & 3);
  FoundClock found{.kind = ClockKind::cpu,
                   .is_of_a_thread = (bits & 4) != 0,
                   .counts_ticks = measure != CpuMeasure::exact};
  Task* const owner = owner_id == 0 ? &caller : caller.system().find_task(Tid{owner_id});
  if (owner == nullptr || measure > CpuMeasure::exact) return found;

  ThreadGroup& group = owner->group();
  const bool same_process = &group == &caller.group();
  if (found.is_of_a_thread && same_process) {
    found.clock = &owner->cpu_clocks.get(group, owner, measure);
    found.is_callers_own = owner == &caller;
  } else if (!found.is_of_a_thread && (owner_id == 0 || owner == group.leader)) {
    found.clock = &group.cpu_clocks.get(group, nullptr, measure);
    found.is_callers_own = same_process;
  }
  return found;
}

}  // namespace

FoundClock find_clock(Task& caller, ClockId id) {
  if (static_cast<int>(id) < 0) return find_cpu_clock(caller, id);
  Clock* const realtime = &caller.system().timeline.realtime();
  Clock* const monotonic = &caller.system().timeline.monotonic();
  const auto linux_only = [&](ClockKind kind, Clock* clock) {
    return caller.system().profile.linux_clocks ? FoundClock{kind, clock} : FoundClock{};
  };
  switch (id) {
    case ClockId::realtime: return {ClockKind::ordinary, realtime};
    case ClockId::monotonic: return {ClockKind::ordinary, monotonic};
    case ClockId::process_cputime: return find_cpu_clock(caller, cpu_clock_of(Pid{0}));
    case ClockId::thread_cputime: return find_cpu_clock(caller, cpu_clock_of(Tid{0}));
    // The machine is never suspended or adjusted and knows of no leap seconds, so two clocks do.
    case ClockId::boottime: return linux_only(ClockKind::ordinary, monotonic);
    case ClockId::tai: return linux_only(ClockKind::ordinary, realtime);
    case ClockId::monotonic_raw: return linux_only(ClockKind::read_only, monotonic);
    case ClockId::realtime_coarse: return linux_only(ClockKind::coarse, realtime);
    case ClockId::monotonic_coarse: return linux_only(ClockKind::coarse, monotonic);
    case ClockId::realtime_alarm: return linux_only(ClockKind::wake_alarm, realtime);
    case ClockId::boottime_alarm: return linux_only(ClockKind::wake_alarm, monotonic);
  }
  return {};
}

Status check_wake_alarm(Task& caller) {
  if (!caller.system().profile.wake_alarm_clocks) return fail(kEOPNOTSUPP);
  if (!caller.system().config.root) return fail(kEPERM);
  return {};
}

Clock& clock_for_wait(Task& caller, Clock& clock, bool absolute) {
  return absolute || clock.counts_cpu_time() ? clock : caller.system().timeline.monotonic();
}

}  // namespace timersim
