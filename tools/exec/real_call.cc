#include "tools/exec/real_call.h"

#include <sys/syscall.h>

#include "tools/exec/delivery.h"
#include "tools/exec/outside.h"
#include "tools/exec/stand_in.h"

namespace timersim::exec {
namespace {

// About as long as a call takes that does not sleep.
constexpr Duration kQuickCall = 20_us;

// A call that really ended outranks whatever the model has meanwhile made of the wait.
Return conclude(Thread& thread, const Return& waited) {
  const int64_t result =
      thread.tracee.is_in_kernel() ? thread.tracee.interrupt() : thread.real_call->result;
  thread.real_call.reset();
  if (!is_interruption(result)) return from_raw(result);
  if (waited == fail(ETIMEDOUT)) return waited;
  if (result == -kRestartAlways) return fail(kRestartAlways);
  return result == -kRestartIfAsked ? waited : fail(EINTR);
}

}  // namespace

Reply make_real_call(Call& call, const Syscall& real, ForeignWait terms) {
  Thread& thread = call.thread;
  if (call.effort != Effort::poll) call.effort = Effort::work;
  update_stand_ins(call.world);
  call.world.stirred = true;
  call.tracee.mirror_mask(Layout<SignalSet>::encode(mask_of(call.world, thread)));
  call.tracee.begin(real);
  const std::optional<int64_t> result = call.tracee.await_result_or_sleep(kQuickCall);
  if (result == -EAGAIN && watches_outside(call)) call.world.pacer.note_missed_input(call.began);
  if (result && !is_interruption(*result)) return from_raw(*result);

  thread.real_call = {real, result.value_or(-kRestartAlways)};
  call.then([&thread](const Return& waited) { return conclude(thread, waited); });
  terms.is_over = [&thread] { return !is_interruption(thread.real_call->result); };
  return call.wait(terms);
}

void make_sleep_visible(Thread& thread) {
  if (!thread.call || thread.real_call || thread.tracee.is_in_kernel() || thread.process.stopped) {
    return;
  }
  thread.real_call = {.call = {SYS_ppoll}, .awaits_outside = false};
  thread.call->first([&thread](const Return& result) {
    if (thread.tracee.is_in_kernel()) thread.tracee.interrupt();
    thread.real_call.reset();
    return result;
  });
  thread.tracee.begin(thread.real_call->call);
  thread.tracee.await_result_or_sleep(kQuickCall);
}

bool follow_real_call(Thread& thread) {
  Tracee& tracee = thread.tracee;
  RealCall& real = *thread.real_call;
  if (tracee.is_in_kernel()) {
    const std::optional<int64_t> result =
        thread.process.stopped ? tracee.interrupt() : tracee.await_result_or_sleep(0_ns);
    real.result = result.value_or(real.result);
    return result.has_value();
  }
  if (thread.process.stopped || !is_interruption(real.result)) return false;
  tracee.begin(real.call);
  return true;
}

}  // namespace timersim::exec
