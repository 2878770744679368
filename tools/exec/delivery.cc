#include "tools/exec/delivery.h"

#include <ucontext.h>

#include <bit>
#include <cstddef>
#include <tuple>

namespace timersim::exec {
namespace {

using Extent = Kernel::Extent;

// A fault that cannot be handled is fatal, whatever the mask and the action say.
void force(World& world, const Thread& thread, Signal signal) {
  std::optional<SignalAction> action;
  std::ignore = world.kernel.sigaction(thread.id, signal, nullptr, &action);
  if (action->handler != Handler::ignore && !mask_of(world, thread).contains(signal)) return;
  std::ignore = world.kernel.sigaction(thread.id, signal, SignalAction{}, nullptr);
  std::ignore =
      world.kernel.sigprocmask(thread.id, MaskChange::unblock, SignalSet{signal}, nullptr);
}

HandlerFrame frame_at_entry(Thread& thread) {
  const Address context = thread.tracee.registers().rsp + sizeof(Address);
  const auto alternate = thread.tracee.read<stack_t>(context + offsetof(ucontext_t, uc_stack));
  const auto floor = std::bit_cast<Address>(alternate.value_or(stack_t{}).ss_sp);
  const bool is_on_it = alternate && context - floor < alternate->ss_size;
  return {context, is_on_it ? floor : 0, std::exchange(thread.spin, Spin::none) == Spin::idle,
          std::exchange(thread.open_call, {})};
}

Address mask_in(Address context) { return context + offsetof(ucontext_t, uc_sigmask); }

}  // namespace

SignalSet mask_of(World& world, const Thread& thread) {
  std::optional<SignalSet> mask;
  std::ignore = world.kernel.sigprocmask(thread.id, MaskChange::block, nullptr, &mask);
  return *mask;
}

bool post_real_signals(World& world, Thread& thread) {
  const std::vector<siginfo_t> signals = thread.tracee.take_signals();
  for (const siginfo_t& info : signals) {
    const bool faulted = info.si_code > 0 && linux_signals().faults.contains(info.si_signo);
    if (faulted) force(world, thread, info.si_signo);
    const bool is_own = faulted || info.si_code == SI_TKILL || info.si_pid == thread.process.real;
    std::ignore = world.kernel.post_signal(is_own ? thread.id : first_thread_of(thread.process.id),
                                           is_own ? Extent::thread : Extent::process,
                                           world.signal_details.to_model(info));
  }
  return !signals.empty();
}

void push_handlers(World& world, Thread& thread, const Interruption& interruption) {
  for (const Interruption::Frame& frame : interruption.frames) {
    if (!thread.tracee.push_handler(world.signal_details.to_real(frame.info))) {
      std::ignore = world.kernel.sigaction(thread.id, SIGSEGV, SignalAction{}, nullptr);
      return;  // The real kernel has sent SIGSEGV.
    }
    thread.frames.push_back(frame_at_entry(thread));
    thread.tracee.write(mask_in(thread.frames.back().context),
                        Layout<SignalSet>::encode(frame.saved_mask));
  }
}

Reply return_from_handler(Call& call) {
  Thread& thread = call.thread;
  const Address context = call.tracee.registers().rsp;
  const In<SignalSet> saved = call.at<SignalSet>(mask_in(context));
  const SignalSet mask = saved.is_readable() ? *saved : SignalSet{};
  call.tracee.write(mask_in(context), call.tracee.mask());
  call.tracee.let_through();
  if (!thread.frames.empty() && thread.frames.back().context == context) {
    if (thread.frames.back().interrupts_idle_loop) thread.spin = Spin::idle;
    thread.open_call = std::move(thread.frames.back().interrupted_call);
    thread.frames.pop_back();
    call.kernel.sigreturn(call.self, mask);
  } else {
    // The frame is from before a fork, or from another stack.
    std::ignore = call.kernel.sigprocmask(call.self, MaskChange::set, mask, nullptr);
  }
  return fail(kJustReturn);
}

void drop_abandoned_handlers(World& world, Thread& thread) {
  for (; !thread.frames.empty(); thread.frames.pop_back()) {
    const Address top = thread.tracee.registers().rsp;
    if (top <= thread.frames.back().context && top >= thread.frames.back().stack_floor) return;
    world.kernel.abandon_handler(thread.id);
  }
}

}  // namespace timersim::exec
