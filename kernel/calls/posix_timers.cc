// timer_create, timer_settime, timer_gettime, timer_getoverrun and timer_delete. The order of the
// checks is Linux's, since it decides which error a call with several faults gets.
#include <utility>

#include "kernel/kernel.h"
#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"

namespace timersim {
namespace {

PosixTimer* find_timer(Task& caller, TimerId id) { return caller.group().posix_timers.find(id); }

bool has_room_for_timer(const ThreadGroup& group) {
  const Profile& profile = group.system.profile;
  const bool at_timer_max = group.posix_timers.size() + profile.first_timer_id ==
                            profile.timer_max;  // Ids below the first count as taken.
  return !at_timer_max && std::cmp_less(group.system.signal_slots_in_use, group.pending_limit.soft);
}

bool is_valid(Task& caller, const SignalEvent& event) {
  const System& system = caller.system();
  switch (event.notify) {
    case Notify::none: return true;
    case Notify::signal:
    case Notify::thread: return system.signals.is_valid(event.signal);
    case Notify::thread_id: {
      const Task* const thread = system.find_task(event.thread);
      const bool offered =
          system.profile.thread_id_notification || event.signal == system.signals.real_time.library;
      const bool is_found = (thread != nullptr && &thread->process == &caller.process) ||
                            system.profile.missing_thread == MissingThread::found_at_expiry;
      return offered && is_found && system.signals.is_valid(event.signal);
    }
  }
  return false;
}

Status check_clock(Task& caller, ClockId id, const FoundClock& found) {
  if (found.kind == ClockKind::wake_alarm) return check_wake_alarm(caller, id);
  if (found.kind != ClockKind::cpu) return {};
  const CpuClocks rule = caller.system().profile.cpu_clocks;
  if (found.clock == nullptr || rule == CpuClocks::no_timers) return fail(kEINVAL);
  if (rule == CpuClocks::own_timers && !found.is_callers_own)
    return refuse_clock(caller, id, "create.enotsup", kENOTSUP);
  return {};
}

// Where ids only rise, a failure after this uses one up.
Result<TimerId> allocate_id(ThreadGroup& group, In<TimerId> wanted) {
  if (group.chooses_timer_ids && !wanted.is_readable()) return fail(kEFAULT);
  if (group.chooses_timer_ids && *wanted < TimerId{0}) return fail(kEINVAL);
  if (!has_room_for_timer(group)) return fail(kEAGAIN);
  return group.chooses_timer_ids ? take_timer_id(group, *wanted) : take_timer_id(group);
}

}  // namespace

Status Kernel::timer_create(Tid self, ClockId clock, In<SignalEvent> event, Out<TimerId> id) {
  Task& task = system_->caller(self);
  ThreadGroup& group = task.group();
  if (event.is_bad()) return fail(kEFAULT);
  const FoundClock found = find_clock(task, clock);
  if (found.kind == ClockKind::unknown) return refuse_clock(task, clock, "create.einval", kEINVAL);
  if (found.kind == ClockKind::raw || found.kind == ClockKind::coarse) {
    return refuse_clock(task, clock, "clock.read-only", kEOPNOTSUPP);
  }
  const Result<TimerId> allocated = allocate_id(group, id.contents());
  if (!allocated) return fail(allocated.error());

  const TimerId new_id = *allocated;
  const SignalEvent wanted =
      event.is_null() ? SignalEvent{.signal = signals().alarm, .value = static_cast<int>(new_id)}
                      : *event;
  const Status status =
      is_valid(task, wanted)
          ? id.write(new_id).and_then([&] { return check_clock(task, clock, found); })
          : fail(kEINVAL);
  if (status) {
    group.posix_timers.create(group, new_id, clock_for_timer(*system_, *found.clock), wanted);
  } else {
    give_back_timer_id(group, new_id);
  }
  return status;
}

Status Kernel::timer_settime(Tid self, TimerId id, int flags, In<Itimerspec> setting,
                             Out<Itimerspec> old) {
  const Profile& profile = system_->profile;
  if (profile.old_value_despite_error && !old.is_null()) {
    if (const Status written = timer_gettime(self, id, old); !written) return written;
  }
  if (setting.is_null() && profile.null_timer_setting == NullTimerSetting::einval)
    return fail(kEINVAL);
  if (!setting.is_readable()) return fail(kEFAULT);
  const bool excused = setting->value.is_zero() && !profile.timer_checks_idle_interval;
  Task& caller = system_->caller(self);
  PosixTimer* const timer = find_timer(caller, id);
  if (timer == nullptr || !(setting->is_valid() || excused)) return fail(kEINVAL);
  if (timer->own_clock().is_gone()) return fail(kESRCH);

  // Reading a timer has side effects, so it is done only if the caller asks.
  const Setting previous = old.is_null() ? Setting{} : timer->get_before_set();
  const Duration interval = setting->interval.is_valid() ? setting->interval.duration() : 0_ns;
  system_->in_kernel = &caller;  // A deadline that has passed expires within the call.
  const Status set =
      timer->set({setting->value.duration(), interval}, (flags & kAbsoluteTime) != 0);
  system_->in_kernel = nullptr;
  return set ? old.write_unless_null(Itimerspec::from(previous)) : set;
}

Status Kernel::timer_gettime(Tid self, TimerId id, Out<Itimerspec> setting) {
  PosixTimer* const timer = find_timer(system_->caller(self), id);
  if (timer == nullptr) return fail(kEINVAL);
  return setting.write(Itimerspec::from(timer->get()));
}

Result<int> Kernel::timer_getoverrun(Tid self, TimerId id) {
  const PosixTimer* const timer = find_timer(system_->caller(self), id);
  if (timer == nullptr) return fail(kEINVAL);
  return timer->last_overrun();
}

Status Kernel::timer_delete(Tid self, TimerId id) {
  ThreadGroup& group = system_->caller(self).group();
  PosixTimer* const timer = group.posix_timers.find(id);
  if (timer == nullptr) return fail(kEINVAL);
  group.posix_timers.remove(group, *timer, {});
  return {};
}

}  // namespace timersim
