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
  Timeline& timeline = caller.system().timeline;
  const Profile& profile = caller.system().profile;
  const auto linux_only = [&](ClockKind kind, Clock& clock) {
    return profile.linux_clocks ? FoundClock{kind, &clock} : FoundClock{};
  };
  using enum ClockKind;
  switch (id) {
    case ClockId::realtime: return {ordinary, &timeline.realtime()};
    case ClockId::monotonic: return {ordinary, &timeline.monotonic()};
    case ClockId::process_cputime: return find_cpu_clock(caller, cpu_clock_of(Pid{0}));
    case ClockId::thread_cputime: return find_cpu_clock(caller, cpu_clock_of(Tid{0}));
    case ClockId::boottime: return linux_only(ordinary, timeline.boottime());
    case ClockId::tai: return linux_only(ordinary, timeline.tai());
    case ClockId::monotonic_raw:
      return profile.raw_clock ? linux_only(raw, timeline.monotonic()) : FoundClock{};
    case ClockId::realtime_coarse: return linux_only(coarse, timeline.realtime());
    case ClockId::monotonic_coarse: return linux_only(coarse, timeline.monotonic());
    case ClockId::realtime_alarm: return linux_only(wake_alarm, timeline.realtime_alarm());
    case ClockId::boottime_alarm: return linux_only(wake_alarm, timeline.boottime());
  }
  return {};
}

Duration resolution_of(const System& system, const FoundClock& found) {
  const Profile& profile = system.profile;
  const bool in_ticks =
      found.kind == ClockKind::cpu
          ? found.counts_ticks || profile.timer_granularity == Granularity::whole_ticks
          : found.kind == ClockKind::coarse ||
                !(profile.highres || has_own_highres_timers(system, *found.clock));
  return in_ticks ? system.timeline.tick().length() : 1_ns;
}

tl::unexpected<int> refuse_clock(const Task& caller, ClockId id, Clause why, int error) {
  trace(caller.group(), {.fact = Fact::clock_refused,
                         .clause = why,
                         .thread = number_of(caller.id),
                         .count = static_cast<int>(id)});
  return fail(error);
}

Status check_wake_alarm(Task& caller, ClockId id) {
  const bool has_rtc = caller.system().profile.wake_alarm_clocks;
  if (has_rtc && caller.system().config.root) return {};
  return refuse_clock(caller, id, "clock.wake-alarm", has_rtc ? kEPERM : kEOPNOTSUPP);
}

bool has_own_highres_timers(const System& system, const Clock& clock) {
  return system.profile.highres_exception == HighresException::monotonic_timers &&
         clock.base() == TimeBase::elapsed;
}

Clock& clock_for_timer(System& system, Clock& clock) {
  return has_own_highres_timers(system, clock) ? system.timeline.highres_monotonic() : clock;
}

Clock& clock_for_wait(System& system, Clock& clock, bool absolute) {
  return !absolute && &clock == &system.timeline.realtime() ? system.timeline.monotonic() : clock;
}

}  // namespace timersim
