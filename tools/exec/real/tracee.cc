#include "tools/exec/real/tracee.h"

#include <linux/audit.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

#include "kernel/types.h"
#include "tools/exec/real/guard.h"
#include "tools/exec/real/procfs.h"

namespace timersim::exec {
namespace {

// The tracer sends this to bring a thread to a stop at which a signal can be delivered.
constexpr int kNudge = SIGSTKFLT;
constexpr int kFromSeccomp = 1;  // SIGSYS's si_code.
constexpr int kSyscallLength = 2;
constexpr uint64_t kNoCall = -1;

constexpr uint64_t bit_of(int signal) { return uint64_t{1} << (signal - 1); }

std::array<unsigned long long*, 6> arguments_in(user_regs_struct& r) {
  return {&r.rdi, &r.rsi, &r.rdx, &r.r10, &r.r8, &r.r9};
}

// NOLINTNEXTLINE(performance-no-int-to-ptr): it is for the kernel, and never followed.
void* as_pointer(uintptr_t number) { return reinterpret_cast<void*>(number); }

}  // namespace

Tracee::Tracee(Stops& stops, pid_t id, pid_t process) : stops_(stops), id_(id), process_(process) {
  stops_.forget(id);
  next_stop();
  mirror_mask(0);
}

long Tracee::request(int what, uintptr_t address, const void* data) const {
  const long result = syscall(SYS_ptrace, what, id_, address, data);
  if (result >= 0) return result;
  if (errno == ESRCH) throw Vanished{process_};
  throw std::system_error(errno, std::generic_category(), "ptrace");
}

const user_regs_struct& Tracee::registers() {
  if (in_kernel_) return at_call_;
  if (!registers_) request(PTRACE_GETREGS, 0, &registers_.emplace());
  return *registers_;
}

void Tracee::change_registers(const user_regs_struct& changed) {
  registers_ = changed;
  registers_changed_ = true;
}

bool Tracee::read(Address from, void* to, size_t size) const {
  const iovec here = {to, size};
  const iovec there = {as_pointer(from), size};
  return std::cmp_equal(process_vm_readv(id_, &here, 1, &there, 1, 0), size);
}

bool Tracee::write(Address to, const void* from, size_t size) const {
  const iovec here = {const_cast<void*>(from), size};
  const iovec there = {as_pointer(to), size};
  return std::cmp_equal(process_vm_writev(id_, &here, 1, &there, 1, 0), size);
}

// ---- Stops ----

void Tracee::resume(int how, int signal) {
  if (std::exchange(registers_changed_, false)) request(PTRACE_SETREGS, 0, &*registers_);
  registers_.reset();
  at_entry_ = at_signal_ = has_new_call_ = false;
  resumed_with_ = how;
  request(how, 0, as_pointer(signal));
}

Tracee::Stop Tracee::classify(int status) {
  if (!WIFSTOPPED(status)) throw Vanished{process_};
  switch (status >> 16) {
    case 0: break;
    case PTRACE_EVENT_SECCOMP: at_entry_ = true; return Stop::entry;
    case PTRACE_EVENT_EXEC: id_ = process_; return Stop::exec;
    case PTRACE_EVENT_STOP: return Stop::other;
    default: return Stop::clone;
  }
  const int signal = WSTOPSIG(status);
  if (signal == (SIGTRAP | 0x80)) return Stop::exit;
  at_signal_ = resumed_with_ != PTRACE_SINGLESTEP;
  if (signal == kNudge && std::exchange(nudged_, false)) return Stop::nudge;

  siginfo_t info = {};
  request(PTRACE_GETSIGINFO, 0, &info);
  if (signal == SIGTRAP && info.si_code > 0 && !at_signal_) return Stop::step;
  if (signal == SIGSYS && info.si_code == kFromSeccomp) {
    const bool native = info.si_arch == AUDIT_ARCH_X86_64 && info.si_syscall < __X32_SYSCALL_BIT;
    call_.foreign_abi = native ? 0 : info.si_arch;
    if (!native || is_trapped(info.si_syscall)) return Stop::guarded_call;
  }
  signals_.push_back(info);
  return Stop::signal;
}

// Undoes the call at which it has stopped, so that it is made again.
void Tracee::rewind() {
  user_regs_struct before = registers();
  before.rip -= kSyscallLength;
  before.rax = std::exchange(before.orig_rax, kNoCall);
  change_registers(before);
}

void Tracee::nudge() {
  nudged_ = true;
  if (tgkill(process_, id_, kNudge) != 0) throw Vanished{process_};
}

void Tracee::await_nudge() {
  for (Stop stop = next_stop(); stop != Stop::nudge; stop = next_stop()) {
    if (stop == Stop::entry || stop == Stop::guarded_call) rewind();
    resume(PTRACE_CONT);
  }
}

void Tracee::halt() {
  if (at_signal_) return;
  nudge();
  resume(PTRACE_CONT);
  await_nudge();
}

// ---- Its own code ----

Tracee::Turn Tracee::run(Duration slice) {
  // Most turns are over before a beat, and the CPU clock is read only for those that are not. What
  // it then shows of a short one is just the cost of tracing.
  constexpr Duration kNoise = 100_us;
  std::optional<Duration> start;
  if (std::exchange(used_last_slice_, false)) start = cpu_time();
  Duration computed;
  std::optional<Duration> at_last_beat;
  resume(PTRACE_CONT);
  while (computed < slice) {
    const std::optional<int> status = stops_.take_by_next_beat(id_);
    if (start || !status) {
      const Duration now = cpu_time();
      start = start.value_or(now);
      if (now - *start > kNoise) computed = now - *start;
      if (!status && std::exchange(at_last_beat, now) == now && state_of(id_) == 'S') break;
    }
    if (!status) continue;
    const Stop stop = classify(*status);
    if (stop == Stop::signal) {
      if (is_in_interrupted_call()) rewind();
      return {Turn::End::signal, computed};
    }
    if (stop == Stop::entry || stop == Stop::guarded_call) {
      if (stop == Stop::entry) call_.foreign_abi = 0;
      note_call();
      return {Turn::End::call, computed};
    }
    resume(PTRACE_CONT);
  }
  nudge();
  await_nudge();
  if (is_in_interrupted_call()) {
    call_.foreign_abi = 0;
    note_call();
    has_slept_in_call_ = true;
    return {Turn::End::call, computed};
  }
  used_last_slice_ = true;
  return {Turn::End::slice_used, computed};
}

// At a signal's stop: whether the signal has cut short a call that was made without the tracer.
bool Tracee::is_in_interrupted_call() {
  const auto result = static_cast<int64_t>(registers().rax);
  return registers().orig_rax != kNoCall && result != -EINTR && is_interruption(result);
}

void Tracee::note_call() {
  at_call_ = registers();
  call_.number = static_cast<int>(at_call_.orig_rax);
  std::ranges::transform(arguments_in(at_call_), call_.arguments.begin(),
                         [](const auto* argument) { return *argument; });
  rewind();
  has_new_call_ = true;
  has_slept_in_call_ = false;
}

// The process's clock will do, since no other thread is running.
Duration Tracee::cpu_time() const {
  return real_time(static_cast<clockid_t>(cpu_clock_of(Pid{process_})));
}

bool Tracee::step() {
  resume(PTRACE_SINGLESTEP);
  return next_stop() == Stop::step;
}

bool Tracee::push_handler(const siginfo_t& info) {
  halt();
  if (const uint64_t open = 0; (mask_ & bit_of(info.si_signo)) != 0) {
    request(PTRACE_SETSIGMASK, sizeof open, &open);
  }
  request(PTRACE_SETSIGINFO, 0, &info);
  resume(PTRACE_SINGLESTEP, info.si_signo);
  const bool entered = next_stop() == Stop::step;
  request(PTRACE_SETSIGMASK, sizeof mask_, &mask_);
  return entered;
}

// ---- Its call ----

void Tracee::set_result(int64_t result) {
  user_regs_struct after = at_call_;
  after.rax = result;
  after.orig_rax = kNoCall;
  change_registers(after);
}

void Tracee::let_through() {
  registers_ = at_call_;
  registers_changed_ = false;
}

// ---- Real calls ----

void Tracee::begin(const Syscall& real) {
  user_regs_struct entry = at_call_;
  entry.orig_rax = real.number;
  for (size_t i = 0; i < real.arguments.size(); ++i) *arguments_in(entry)[i] = real.arguments[i];
  const bool is_as_made = at_entry_ && real == call_;
  // Only the entry to a call can make one. The guard's filter then judges it afresh.
  if (!at_entry_) {
    change_registers(entry);
    rewind();
    const bool filter_stops_it = !is_untraced(real);
    do {
      resume(filter_stops_it ? PTRACE_CONT : PTRACE_SYSCALL);
    } while (next_stop() != (filter_stops_it ? Stop::entry : Stop::exit));
  }
  change_registers(entry);
  registers_changed_ = !is_as_made;
  resume(PTRACE_SYSCALL);
  in_kernel_ = true;
}

std::optional<int64_t> Tracee::result_at(Stop stop) {
  if (stop != Stop::exit) {
    if (stop == Stop::exec) call_ = {};
    resume(PTRACE_SYSCALL);
    return std::nullopt;
  }
  in_kernel_ = false;
  const auto result = static_cast<int64_t>(registers().rax);
  if (call_.number >= 0) {
    registers_ = at_call_;
    rewind();
  }
  return result;
}

std::optional<int64_t> Tracee::await_result_or_sleep(Duration patience) {
  for (;; patience = std::clamp(patience * 2, 20_us, 1_ms)) {
    if (const std::optional<int> status = stops_.take(id_, patience)) {
      if (const std::optional<int64_t> result = result_at(classify(*status))) return result;
    } else if (state_of(id_) == 'S') {
      return std::nullopt;
    }
  }
}

int64_t Tracee::await_result() {
  for (;;) {
    if (const std::optional<int64_t> result = result_at(next_stop())) return *result;
  }
}

int64_t Tracee::interrupt() {
  nudge();
  const int64_t result = await_result();
  resume(PTRACE_CONT);
  await_nudge();
  return result;
}

int64_t Tracee::perform(const Syscall& real) {
  begin(real);
  return await_result();
}

// For a moment the program's first instruction is a system call.
int64_t Tracee::perform_before_start(const Syscall& real) {
  constexpr uintptr_t kSyscallInstruction = 0x050f;
  const user_regs_struct start = registers();
  uintptr_t code = 0;
  request(PTRACE_PEEKTEXT, start.rip, &code);
  request(PTRACE_POKETEXT, start.rip, as_pointer(kSyscallInstruction));
  at_call_ = start;
  at_call_.rip += kSyscallLength;
  const int64_t result = perform(real);
  request(PTRACE_POKETEXT, start.rip, as_pointer(code));
  change_registers(start);
  return result;
}

int64_t Tracee::begin_clone(const Syscall& real) {
  begin(real);
  const Stop stop = next_stop();
  if (stop != Stop::clone) return result_at(stop).value_or(-kRestartAlways);
  unsigned long child = 0;
  request(PTRACE_GETEVENTMSG, 0, &child);
  resume(PTRACE_SYSCALL);
  return static_cast<int64_t>(child);
}

void Tracee::exit() {
  begin(call_);
  if (id_ != process_) {
    stops_.await_end(id_);
    return;
  }
  // The end of a process's first thread is not reported until the others have ended.
  while (!stops_.end_of(id_) && state_of(id_) != 'Z') stops_.listen(50_us);
}

// ---- Real signals ----

void Tracee::fetch_signals() {
  const auto is_awaited = [&](const siginfo_t& info) { return !(mask_ & bit_of(info.si_signo)); };
  for (;;) {
    std::array<siginfo_t, 4> first{};  // One more than can be blocked.
    const __ptrace_peeksiginfo_args shared = {0, PTRACE_PEEKSIGINFO_SHARED, first.size()};
    const long count =
        request(PTRACE_PEEKSIGINFO, reinterpret_cast<uintptr_t>(&shared), first.data());
    if (std::none_of(first.begin(), first.begin() + count, is_awaited)) return;
    resume(PTRACE_CONT);
    if (const Stop stop = next_stop(); stop == Stop::entry || stop == Stop::guarded_call) rewind();
  }
}

// The model sends SIGCHLD, and the real one would only cut real calls short.
void Tracee::mirror_mask(uint64_t blocked) {
  const uint64_t mask = (blocked & (bit_of(SIGTTIN) | bit_of(SIGTTOU))) | bit_of(SIGCHLD);
  if (std::exchange(mask_, mask) != mask) request(PTRACE_SETSIGMASK, sizeof mask, &mask);
}

}  // namespace timersim::exec
