#include "tools/exec/explore/stepping.h"

#include <algorithm>
#include <unordered_map>

#include "tools/exec/real/procfs.h"

namespace timersim::exec {
namespace {

// A CPU timer that fires once, and no sooner than this, is a limit on the program's work. It is not
// reached early by any processor that one could meet.
constexpr Duration kShortestWatchdog = 1_s;

bool can_be_stepped(uint32_t code, const user_regs_struct& registers) {
  constexpr uint16_t kSyscall = 0x050f;
  constexpr uint8_t kBreakpoint = 0xcc;
  constexpr uint8_t kInterrupt = 0xcd;
  const auto first = static_cast<uint8_t>(code);
  if (code == 0 || first == kBreakpoint || first == kInterrupt) return false;
  return static_cast<uint16_t>(code) != kSyscall ||
         route_of(static_cast<int>(registers.rax)) == Route::untraced;
}

}  // namespace

void step_through(Tracee& tracee, const std::function<bool(Address, int64_t)>& goes_on) {
  tracee.halt();
  std::unordered_map<Address, uint32_t> codes;
  for (;;) {
    const user_regs_struct& registers = tracee.registers();
    const auto [entry, is_new] = codes.try_emplace(registers.rip);
    auto& [address, code] = *entry;
    if (is_new) code = tracee.read<uint32_t>(address).value_or(0);
    if (!can_be_stepped(code, registers) || !goes_on(address, mark_of(address, code))) return;
    if (!tracee.step()) break;
  }
  // A fault comes again when the thread goes on, and is seen to then.
  const siginfo_t* const signal = tracee.last_signal();
  if (signal != nullptr && signal->si_code > 0 &&
      linux_signals().faults.contains(signal->si_signo)) {
    tracee.drop_last_signal();
  }
}

CodeMap::CodeMap(const Tracee& tracee) {
  const std::string program = executable_of(tracee.id());
  for (const Mapping& part : code_mappings_of(tracee.id())) {
    const std::string& path = part.path;
    if (path == program) {
      parts_.emplace_back(part, Owner::program);
    } else if (path.substr(path.rfind('/') + 1).starts_with("ld-")) {
      parts_.emplace_back(part, Owner::dynamic_linker);
    }
  }
}

CodeMap::Owner CodeMap::owner_of(Address address) const {
  for (const auto& [part, owner] : parts_) {
    if (part.contains(address)) return owner;
  }
  return Owner::library;
}

Interruptions interruptions_of(const World& world, const Thread& thread) {
  const Snapshot all = world.kernel.snapshot();
  const auto process = std::ranges::find(all.processes, thread.process.id, &ProcessSnapshot::id);
  if (process == all.processes.end()) return {};
  const auto self = std::ranges::find(process->threads, thread.id, &ThreadState::id);
  if (self == process->threads.end()) return {};
  const SignalSet handled = process->caught - self->blocked;

  Interruptions found{.by_delay = world.threads.size() > 1};
  for (const TimerState& timer : process->timers) {
    const bool is_armed = timer.phase == TimerState::Phase::armed;
    found.has_timer = found.has_timer || is_armed;
    if (!is_armed || timer.signal == 0 || !handled.contains(timer.signal)) continue;
    const Setting& setting = timer.setting;
    if (!timer.on_cpu_clock) {
      found.by_delay = true;
    } else if (!setting.interval.is_zero() || setting.value < kShortestWatchdog) {
      const Duration enough = std::max(setting.value, 0_ns) + world.profile.tick_length() * 2;
      if (found.by_cpu_time.is_zero() || enough < found.by_cpu_time) found.by_cpu_time = enough;
    }
  }
  return found;
}

}  // namespace timersim::exec
