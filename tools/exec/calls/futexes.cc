// Futexes. Threaded programs mostly just wait on private ones and wake them. The tracer does that
// by itself, which is several times as quick as leaving it to the real kernel.
#include <linux/futex.h>
#include <sys/syscall.h>

#include <algorithm>

#include "tools/exec/calls/services.h"
#include "tools/exec/calls/timed_syscall.h"

namespace timersim::exec {
namespace {

// The bits of a wait or wake that the tracer can follow. 0 for any other, also for a bad one.
uint32_t followed_bits(const Call& call) {
  const int operation = call.argument<int>(1);
  if (call.world.habits.real_futexes || call.argument(0) % sizeof(uint32_t) != 0) return 0;
  switch (operation) {
    case FUTEX_WAIT_PRIVATE:
    case FUTEX_WAKE_PRIVATE: return FUTEX_BITSET_MATCH_ANY;
    case FUTEX_WAIT_BITSET_PRIVATE:
    case FUTEX_WAIT_BITSET_PRIVATE | FUTEX_CLOCK_REALTIME:
    case FUTEX_WAKE_BITSET_PRIVATE: return call.argument<uint32_t>(5);
    default: return 0;
  }
}

Reply wait_on_futex(Call& call, std::optional<ClockId> absolute_on) {
  // Only a wait that has no time-out is restarted after a handler.
  TimedSyscall timed(call,
                     call.argument(3) != 0 ? ForeignWait::of(TimedCall::futex) : ForeignWait{});
  const uint32_t bits = followed_bits(call);
  if (bits != 0 && call.tracee.read<uint32_t>(call.argument(0)) == call.argument<uint32_t>(2)) {
    timed.put_off_until([&habits = call.world.habits] { return habits.real_futexes; },
                        {{call.argument(0), bits, call.world.futex_waits++}});
  }
  return timed.timespec(3, absolute_on).make(TimedSyscall::timed_out);
}

Reply wake_futex(Call& call) {
  const uint32_t bits = followed_bits(call);
  if (bits == 0) return make_real_call(call);
  std::vector<RealCall*> waits;
  for (auto& [id, thread] : call.world.threads) {
    if (&thread.process != &call.process || !thread.real_call) continue;
    const auto& wait = thread.real_call->futex;
    if (wait && wait->word == call.argument(0) && (wait->bits & bits) != 0) {
      waits.push_back(&*thread.real_call);
    }
  }
  std::ranges::sort(waits, {}, [](const RealCall* wait) { return wait->futex->turn; });
  waits.resize(std::min<size_t>(waits.size(), std::max(call.argument<int>(2), 1)));
  for (RealCall* const wait : waits) {
    wait->result = 0;
    wait->futex.reset();
  }
  call.effort = Effort::work;
  return std::ssize(waits);
}

Reply futex(Call& call) {
  const int operation = call.argument<int>(1);
  const ClockId clock =
      (operation & FUTEX_CLOCK_REALTIME) != 0 ? ClockId::realtime : ClockId::monotonic;
  const auto until = [&](ClockId deadline_clock) {
    if (call.argument(3) == 0) return make_real_call(call);
    return TimedSyscall(call, TimedCall::futex)
        .timespec(3, deadline_clock)
        .make(TimedSyscall::timed_out);
  };
  switch (operation & FUTEX_CMD_MASK) {
    case FUTEX_WAIT: return wait_on_futex(call, std::nullopt);
    case FUTEX_WAIT_BITSET: return wait_on_futex(call, clock);
    case FUTEX_WAKE:
    case FUTEX_WAKE_BITSET: return wake_futex(call);
    case FUTEX_LOCK_PI: return until(ClockId::realtime);
    case FUTEX_LOCK_PI2:
    case FUTEX_WAIT_REQUEUE_PI: return until(clock);
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE:
    case FUTEX_WAKE_OP: use_real_futexes(call.world); [[fallthrough]];
    default: return make_real_call(call);
  }
}

// The clock is the argument after the deadline.
template <size_t Index>
Reply futex_until(Call& call) {
  const auto clock = call.argument<ClockId>(Index + 1);
  if (call.argument(Index) == 0) {
    use_real_futexes(call.world);
    return make_real_call(call);
  }
  if (clock != ClockId::realtime && clock != ClockId::monotonic) return fail(EINVAL);
  use_real_futexes(call.world);
  return TimedSyscall(call, TimedCall::futex_vector)
      .timespec(Index, clock)
      .make(TimedSyscall::timed_out);
}

Reply use_real_futex(Call& call) {
  use_real_futexes(call.world);
  return make_real_call(call);
}

}  // namespace

void use_real_futexes(World& world) {
  if (std::exchange(world.habits.real_futexes, true)) return;
  for (auto& [id, thread] : world.threads) {
    if (thread.real_call && thread.real_call->futex) follow_real_call(thread);
  }
}

Services futex_services() {
  return {
      {SYS_futex, futex},
      {SYS_futex_waitv, futex_until<3>},
      {kSysFutexWait, futex_until<4>},
      {kSysFutexWake, use_real_futex},
      {kSysFutexRequeue, use_real_futex},
  };
}

}  // namespace timersim::exec
