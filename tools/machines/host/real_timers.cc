#include "tools/machines/host/real_timers.h"

#include <fcntl.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>

#include "tools/machines/host/agent.h"
#include "tools/machines/host/jumps.h"
#include "tools/machines/host/system_call.h"

namespace timersim {
namespace {

// What the process remembers of a POSIX timer. The last three are for SIGEV_THREAD.
struct TimerNotes {
  clockid_t clock;
  timer_t library_timer;
  Handler function;
  SignalInfo info;
};

// By the low bits of the id.
TimerNotes& notes_of(TimerId id) {
  static std::array<TimerNotes, 256> notes;
  return notes.at(static_cast<unsigned>(id) % notes.size());
}

// In shared memory, since a descriptor survives exec.
int8_t& clock_of_file(Descriptor file) {
  auto& clocks = process_slot().file_clocks;
  return clocks.at(static_cast<unsigned>(file) % clocks.size());
}

// Another thread may set the timer, and its `now` must still be this thread's CPU time.
clockid_t clock_to_remember(ClockId clock) {
  return static_cast<clockid_t>(clock == ClockId::thread_cputime ? cpu_clock_of(Tid{gettid()})
                                                                 : clock);
}

Result<int64_t> create_callback_timer(ClockId clock, int64_t value, Handler function,
                                      OutputPointer<TimerId> id) {
  if (id.kind != Pointer::good) return fail(EFAULT);
  // The event must point at the notes before the id that they are filed under is known.
  auto* const notes = new TimerNotes{clock_to_remember(clock), nullptr, function};
  sigevent event{.sigev_value = {.sival_ptr = notes}, .sigev_notify = SIGEV_THREAD};
  event.sigev_notify_function = [](sigval pointer) {
    TimerNotes its = *static_cast<TimerNotes*>(pointer.sival_ptr);
    its.info.overrun = timer_getoverrun(its.library_timer);
    run_callback(its.function, its.info);
  };
  if (timer_create(static_cast<clockid_t>(clock), &event, &notes->library_timer) < 0) {
    return fail(errno);
  }
  // glibc's timer_t is here half the address of a structure that starts with the kernel's id.
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const int timer = *reinterpret_cast<int*>(reinterpret_cast<uintptr_t>(notes->library_timer) << 1);
  notes->info = {.code = SignalCode::timer, .timer = timer, .value = value};
  notes_of(TimerId{timer}) = *notes;
  *id.target = TimerId{timer};
  return 0;
}

}  // namespace

clockid_t clock_of(ClockSource source) {
  if (const auto* timer = std::get_if<TimerId>(&source)) return notes_of(*timer).clock;
  if (const auto* file = std::get_if<Descriptor>(&source)) return clock_of_file(*file);
  return static_cast<clockid_t>(std::get<ClockId>(source));  // Only AIX's calls give an Itimer.
}

Result<int64_t> real::ualarm(uint32_t value, uint32_t interval) {
  const useconds_t left = ::ualarm(value, interval);
  return or_errno(left == static_cast<useconds_t>(-1) ? -1 : int64_t{left});
}

Result<int64_t> real::timer_create(ClockId clock, const In<SignalEvent>& event,
                                   const In<Handler>& function, TimerId wanted,
                                   OutputPointer<TimerId> id) {
  if (event.is_readable() && event->notify == Notify::thread) {
    return create_callback_timer(clock, event->value, *function, id);
  }
  if (id.kind != Pointer::good) return system_call(SYS_timer_create, clock, event, id);
  const Result<int64_t> result =
      system_call(SYS_timer_create, clock, event, &id.target->emplace(wanted));
  if (result) notes_of(**id.target) = {clock_to_remember(clock)};
  return result;
}

Result<int64_t> real::timer_delete(TimerId id) {
  TimerNotes& notes = notes_of(id);
  const bool has_callback = notes.library_timer != nullptr && TimerId{notes.info.timer} == id;
  return has_callback ? or_errno(::timer_delete(std::exchange(notes.library_timer, nullptr)))
                      : system_call(SYS_timer_delete, id);
}

Result<int64_t> real::timerfd_create(ClockId clock, int flags) {
  const Result<int64_t> file = system_call(SYS_timerfd_create, clock, flags);
  if (file) clock_of_file(static_cast<Descriptor>(*file)) = static_cast<int8_t>(clock);
  return file;
}

// Reads a timerfd of its own, which it moves out of the way of the scenario's descriptors.
Result<int64_t> real::slow_read(Duration delay) {
  const int low = ::timerfd_create(CLOCK_MONOTONIC, 0);
  const ScratchFile data(fcntl(low, F_DUPFD_CLOEXEC, kFirstScratchFile));
  close(low);
  const itimerspec once = CForm<Itimerspec>::to_c({Timespec::from(std::max(delay, 1_ns))});
  timerfd_settime(data.number(), 0, &once, nullptr);
  int64_t expiries = 0;
  const Result<int64_t> bytes = or_errno(::read(data.number(), &expiries, sizeof expiries));
  return bytes ? 0 : bytes;
}

}  // namespace timersim
