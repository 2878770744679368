// alarm, the interval timers and the POSIX timers.
#include <sys/syscall.h>

#include <bit>

#include "tools/exec/calls/services.h"
#include "tools/exec/world.h"

namespace timersim::exec {
namespace {

In<SignalEvent> event_of(const Call& call) {
  const In<sigevent> event = call.in<sigevent>(1);
  if (event.is_null()) return nullptr;
  if (event.is_bad()) return kBadPointer;
  return SignalEvent{Notify{event->sigev_notify}, event->sigev_signo,
                     std::bit_cast<int64_t>(event->sigev_value),
                     call.world.model_id(event->_sigev_un._tid)};
}

Reply create_timer(Call& call) {
  if (call.is_outside_clock(0)) {
    return call.refuse("a timer on the CPU clock of a process outside the run", EINVAL);
  }
  // The model must know of a bad pointer in time to take the timer back.
  const In<TimerId> before = call.in<TimerId>(2);
  const bool is_writable = before.is_readable() && call.put(2, *before);
  std::optional<TimerId> id = is_writable ? std::optional(*before) : std::nullopt;
  const Status status = call.kernel.timer_create(call.self, call.clock(0), event_of(call),
                                                 is_writable ? Out<TimerId>(&id) : kBadPointer);
  if (id) call.put(2, *id);
  return from_status(status);
}

}  // namespace

Services timer_services() {
  return {
      {SYS_alarm, [](Call& c) -> Reply { return c.kernel.alarm(c.self, c.argument<uint32_t>(0)); }},
      {SYS_setitimer,
       [](Call& c) -> Reply {
         return from_status(c.kernel.setitimer(c.self, c.argument<Itimer>(0), c.in<Itimerval>(1),
                                               c.out<Itimerval>(2)));
       }},
      {SYS_getitimer,
       [](Call& c) -> Reply {
         c.effort = Effort::poll;
         return from_status(c.kernel.getitimer(c.self, c.argument<Itimer>(0), c.out<Itimerval>(1)));
       }},
      {SYS_timer_create, create_timer},
      {SYS_timer_settime,
       [](Call& c) -> Reply {
         return from_status(c.kernel.timer_settime(c.self, c.argument<TimerId>(0),
                                                   c.argument<int>(1), c.in<Itimerspec>(2),
                                                   c.out<Itimerspec>(3)));
       }},
      {SYS_timer_gettime,
       [](Call& c) -> Reply {
         c.effort = Effort::poll;
         return from_status(
             c.kernel.timer_gettime(c.self, c.argument<TimerId>(0), c.out<Itimerspec>(1)));
       }},
      {SYS_timer_getoverrun,
       [](Call& c) -> Reply {
         return Return(c.kernel.timer_getoverrun(c.self, c.argument<TimerId>(0)));
       }},
      {SYS_timer_delete,
       [](Call& c) -> Reply {
         return from_status(c.kernel.timer_delete(c.self, c.argument<TimerId>(0)));
       }},
  };
}

}  // namespace timersim::exec
