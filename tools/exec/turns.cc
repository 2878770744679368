#include "tools/exec/turns.h"

#include <fmt/format.h>
#include <sys/syscall.h>

#include <algorithm>

#include "tools/exec/calls/services.h"
#include "tools/exec/delivery.h"
#include "tools/exec/real/idle_loop.h"
#include "tools/language/encoding.h"
#include "tools/language/format.h"

namespace timersim::exec {
namespace {

using End = Tracee::Turn::End;

// In real CPU time.
constexpr Duration kSlice = 500_us;
constexpr Duration kLongestUncounted = 1_s;
constexpr Duration kWorthANote = 3_s;

// Clock readings. Other threads may have to wait for a lease to be paid for, so it is long only
// when none of them can run. The longer two are whole rounds of a loop that makes a few readings.
constexpr int64_t kShortLease = 32;
constexpr int64_t kSharedLease = 120;
constexpr int64_t kLongLease = 840;

void spin(World& world, Thread& thread, Spin how) {
  thread.spin = how;
  world.kernel.compute(thread.id, Duration::max(), CpuMode::user);
}

void charge(World& world, const Thread& thread, CpuMeter::Charge cost) {
  if (cost.amount > 0_ns) world.kernel.compute(thread.id, cost.amount, cost.mode);
}

std::string name_of(const Thread& thread) {
  return printable(
      fmt::format("process {} ({})", thread.process.real, command_of(thread.process.real)));
}

// `work` takes about as long in real time.
void count_work(World& world, Thread& thread, Duration work) {
  thread.busy_for += work;
  if (thread.busy_for < kWorthANote) return;
  thread.busy_for = 0_ns;
  const Instant event = world.kernel.next_event();
  if (event == Instant::never() || event - world.kernel.now() < kWorthANote * 10) return;
  world.warn_once(name_of(thread) +
                  " keeps busy while the next timer is far off. Work runs in real time, so a "
                  "loop that is only waiting should sleep");
}

// Where the run has a seed, rdtsc faults. It counts simulated nanoseconds instead.
bool answer_time_stamp_counter(World& world, Thread& thread) {
  constexpr uint32_t kRdtsc = 0x310f;
  constexpr uint32_t kRdtscp = 0xf9010f;
  Tracee& tracee = thread.tracee;
  const siginfo_t* const fault = tracee.last_signal();
  if (!world.options.seed || fault == nullptr || fault->si_signo != SIGSEGV ||
      fault->si_code != SI_KERNEL) {
    return false;
  }
  user_regs_struct registers = tracee.registers();
  const uint32_t code = tracee.read<uint32_t>(registers.rip).value_or(0) & 0xff'ffff;
  if (code != kRdtscp && (code & 0xffff) != kRdtsc) return false;
  const auto count =
      static_cast<uint64_t>(world.read_clock(ClockId::monotonic).ns()) + world.counter_readings++;
  registers.rax = count & UINT32_MAX;
  registers.rdx = count >> 32;
  if (code == kRdtscp) registers.rcx = 0;
  registers.rip += code == kRdtscp ? 3 : 2;
  tracee.change_registers(registers);
  tracee.drop_last_signal();
  return true;
}

// Runs the thread under the lease that it has been lent. False if it then has time to spend in the
// model, before any call that it has got to.
bool run_own_code(World& world, Thread& thread) {
  const bool measures = world.options.measures_computation || world.habits.unrepeatable;
  Duration cost;
  Duration unmeasured;
  Spin next = Spin::none;
  End end = End::slice_used;
  // While it costs nothing, the model must not get to know how fast the host is.
  while (end == End::slice_used && cost == 0_ns && next == Spin::none) {
    const Tracee::Turn turn = thread.tracee.run(kSlice);
    end = turn.end;
    if (end == End::signal && answer_time_stamp_counter(world, thread)) {
      end = End::slice_used;
      unmeasured += 5_us;  // A loop that waits for the counter must let time pass too.
    } else if (end == End::slice_used && is_in_idle_loop(thread.tracee)) {
      next = Spin::idle;
      break;
    }
    count_work(world, thread, turn.computed);
    unmeasured += turn.computed;
    if (measures) cost = thread.meter.for_computation(std::exchange(unmeasured, {}));
    if (end == End::slice_used && unmeasured > kLongestUncounted) next = Spin::computes;
    if (thread.tracee.last_signal() != nullptr) break;
  }
  if (end != End::call) Vdso::restart_reading(thread.tracee, thread.process.vdso);
  cost += world.clock_desk.take_back(thread);
  drop_abandoned_handlers(world, thread);
  // Opening a file is not traced, but can wake a thread that waits for it.
  if (world.habits.watches_files || !world.own_fifos.empty()) world.stirred = true;

  next == Spin::none ? charge(world, thread, {cost, CpuMode::user}) : spin(world, thread, next);
  return next == Spin::none && cost == 0_ns;
}

void make_call(World& world, Thread& thread) {
  if (Vdso::is_asking(thread.tracee, thread.process.vdso)) {
    thread.tracee.take_call();
    thread.tracee.set_result(0);
    thread.meter.note_place_of_reading(thread.tracee.registers().rsp);
    return spin(world, thread, Spin::reads_clock);
  }
  thread.readings_shown = 0;
  if (const Reply reply = serve(thread.call.emplace(world, thread))) {
    finish_call(world, thread, *reply);
  }
}

bool can_go_on(const Thread& thread) {
  return (thread.spin == Spin::reads_clock || thread.spin == Spin::computes) &&
         !thread.process.stopped && !thread.held_by;
}

}  // namespace

void take_turn(World& world, Thread& thread) {
  world.recorder.show_return(world, thread);
  if (thread.held_by) {
    const auto is_free = [&thread] { return !thread.held_by; };
    return world.kernel.wait(thread.id, {.is_over = is_free, .mask = world.kernel.signals().all});
  }
  if (std::exchange(thread.spin, Spin::none) == Spin::idle) {
    thread.tracee.halt();
    if (is_in_idle_loop(thread.tracee)) return spin(world, thread, Spin::idle);
  }
  Steering* const steering = world.options.steering;
  if (!thread.tracee.has_new_call()) {
    if (steering != nullptr && steering->before_own_code(thread)) return;
    world.clock_desk.lend(thread, kShortLease, CpuMeter::kReading, world.kernel.next_event());
    if (!run_own_code(world, thread)) return;
  }
  if (!thread.tracee.has_new_call()) return;
  if (steering == nullptr || !steering->before_call(thread)) make_call(world, thread);
}

void finish_call(World& world, Thread& thread, const Return& from_model) {
  Call& call = *thread.call;
  const Return result = call.finish(from_model);
  world.recorder.on_return(call, result);
  if (result != fail(kJustReturn) && result != fail(kRestartAlways)) {
    thread.tracee.set_result(result ? *result : -result.error());
  }
  const bool has_waited = world.kernel.now() > call.began;
  const Effort effort = result == fail(EAGAIN) ? Effort::poll : call.effort;
  const bool is_sigreturn = call.made.number == SYS_rt_sigreturn;
  thread.call.reset();
  if (has_waited) {
    thread.busy_for = 0_ns;
    return thread.meter.rest();
  }
  const CpuMeter::Charge cost = thread.meter.for_call(effort);
  if (effort != Effort::poll && effort != Effort::clock_reading)
    count_work(world, thread, cost.amount);
  // After a sigreturn the model may have another handler to enter, which must not be displaced.
  if (cost.amount == 0_ns || is_sigreturn) return;
  if (from_model != fail(EINTR)) world.recorder.show_return(world, thread);
  charge(world, thread, cost);
}

void release_threads(World& world, Pid holder) {
  for (auto& [id, thread] : world.threads) {
    if (thread.held_by == holder) release(world, thread);
  }
}

void release(World& world, Thread& thread) {
  thread.held_by.reset();
  if (thread.spin == Spin::none && world.kernel.is_alive(thread.id)) world.kernel.wake(thread.id);
}

bool let_a_spinner_go_on(World& world, Instant event, Tid& last) {
  Thread* chosen = nullptr;
  int spinners = 0;
  Duration price = Duration::max();
  for (auto& [id, thread] : world.threads) {
    if (!can_go_on(thread)) continue;
    if (chosen == nullptr || (chosen->id <= last && id > last)) chosen = &thread;
    price = std::min(price, thread.meter.price_of_reading());
    ++spinners;
  }
  if (chosen == nullptr || !world.clock_desk.has_room_before(event)) return false;
  last = chosen->id;
  const bool holds_others_up = event != Instant::never() || spinners > 1;
  if (std::exchange(chosen->spin, Spin::none) == Spin::computes && holds_others_up) {
    world.habits.unrepeatable = true;
    world.warn_once(name_of(*chosen) +
                    " has computed for a second without a system call, and may be waiting for "
                    "time to pass. From now on computation is measured, so the run may not repeat");
  }
  world.kernel.wake(chosen->id);
  world.clock_desk.lend(*chosen, spinners > 1 ? kSharedLease : kLongLease, price, event);
  run_own_code(world, *chosen);
  post_real_signals(world, *chosen);
  return true;
}

}  // namespace timersim::exec
