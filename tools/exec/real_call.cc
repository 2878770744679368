#include "tools/exec/real_call.h"

#include "tools/exec/delivery.h"
#include "tools/exec/outside.h"
#include "tools/exec/stand_in.h"

namespace timersim::exec {
namespace {

// About as long as a call takes that does not sleep.
constexpr Duration kQuickCall = 20_us;

// False if the call is to be made again at once.
bool take_result(RealCall& real, int64_t result) {
  const bool has_sequel = real.sequel && !is_interruption(result);
  real.result = has_sequel ? real.sequel(real.call, result) : result;
  return !has_sequel || real.result != -kRestartAlways;
}

// Until it has a result, or is asleep.
void carry_on(Tracee& tracee, RealCall& real) {
  for (;;) {
    tracee.begin(real.call);
    const std::optional<int64_t> result = tracee.await_result_or_sleep(kQuickCall);
    if (!result || take_result(real, *result)) return;
  }
}

// A call that really ended outranks whatever the model has meanwhile made of the wait.
Return conclude(Thread& thread, const Return& waited) {
  if (thread.tracee.is_in_kernel()) take_result(*thread.real_call, thread.tracee.interrupt());
  const int64_t result = thread.real_call->result;
  thread.real_call.reset();
  if (!is_interruption(result)) return from_raw(result);
  if (waited == fail(ETIMEDOUT)) return waited;
  if (result == -kRestartAlways) return fail(kRestartAlways);
  return result == -kRestartIfAsked ? waited : fail(EINTR);
}

}  // namespace

Reply make_real_call(Call& call, RealCall real, ForeignWait terms) {
  Thread& thread = call.thread;
  if (call.effort != Effort::poll) call.effort = Effort::work;
  update_stand_ins(call.world);
  if (real.is_worth_making && !real.is_worth_making()) {
    real.result = -kRestartIfAsked;  // Which leaves it to the terms.
  } else {
    real.is_worth_making = nullptr;
    call.world.stirred = true;
    call.tracee.mirror_mask(Layout<SignalSet>::encode(mask_of(call.world, thread)));
    carry_on(call.tracee, real);
    if (real.result == -EAGAIN) note_missed_input(call);
    if (!is_interruption(real.result)) return from_raw(real.result);
  }
  thread.real_call = std::move(real);
  call.then([&thread](const Return& waited) { return conclude(thread, waited); });
  terms.is_over = [&thread] { return !is_interruption(thread.real_call->result); };
  return call.wait(terms);
}

Reply make_quick_call(Call& call) {
  if (call.tracee.has_slept_in_call()) return make_real_call(call);
  // A call that is to be paid for must have been made by then, and a trace shows its result.
  if (call.thread.meter.is_quick_work_due() || !call.text.empty()) {
    const bool was_stirred = call.world.stirred;
    const Reply reply = make_real_call(call);
    call.effort = Effort::quick_work;
    if (reply) call.world.stirred = was_stirred;
    return reply;
  }
  call.effort = Effort::quick_work;
  call.tracee.let_through();
  return fail(kJustReturn);
}

bool follow_real_call(Thread& thread) {
  Tracee& tracee = thread.tracee;
  RealCall& real = *thread.real_call;
  if (tracee.is_in_kernel()) {
    if (!thread.process.stopped && state_of(tracee.id()) == 'S') return false;
    // Even if it sleeps again, it may have woken another.
    const std::optional<int64_t> result =
        thread.process.stopped ? tracee.interrupt() : tracee.await_result_or_sleep(0_ns);
    if (result) take_result(real, *result);
    return true;
  }
  if (thread.process.stopped || !is_interruption(real.result)) return false;
  if (real.is_worth_making && !real.is_worth_making()) return false;
  real.is_worth_making = nullptr;
  carry_on(tracee, real);
  return true;
}

}  // namespace timersim::exec
