// One real thread under ptrace. Between calls of its methods it is stopped, or asleep in a real
// system call at whose end it will stop: it runs its own code only when it is told to.
#pragma once

#include <sys/types.h>
#include <sys/user.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "sim/time.h"
#include "tools/exec/real/routes.h"
#include "tools/exec/real/stops.h"

namespace timersim::exec {

using Address = uint64_t;

// What Linux's calls give, negated, when a signal interrupts them. Programs never see these.
inline constexpr int kRestartIfAsked = 512;
inline constexpr int kRestartAlways = 513;
inline constexpr int kRestartUnlessHandled = 514;
inline constexpr int kRestartWithTimeLeft = 516;

constexpr bool is_interruption(int64_t result) {
  return result == -EINTR || (result <= -kRestartIfAsked && result >= -kRestartWithTimeLeft);
}

// Thrown when a thread turns out to have been killed from outside.
struct Vanished {
  pid_t process;
};

class Tracee {
 public:
  struct Turn {
    enum class End : uint8_t { call, signal, slice_used };

    End end;
    Duration computed;  // Real CPU time, or 0 for a turn too short to be worth measuring.
  };

  // The thread must be traced, and its first stop still to be taken.
  Tracee(Stops& stops, pid_t id, pid_t process);

  pid_t id() const { return id_; }
  pid_t process() const { return process_; }
  // Those at its call, while it is in the real kernel.
  const user_regs_struct& registers();
  void change_registers(const user_regs_struct& changed);

  // ---- Its memory. False or nothing for a bad address ----

  bool read(Address from, void* to, size_t size) const;
  bool write(Address to, const void* from, size_t size) const;
  template <typename T>
  std::optional<T> read(Address from) const {
    T value{};
    return read(from, &value, sizeof value) ? std::optional(value) : std::nullopt;
  }
  template <typename T>
  bool write(Address to, const T& value) const {
    return write(to, &value, sizeof value);
  }

  // ---- Its own code ----

  // Runs it until it makes a call, gets a real signal, or has used `slice` of real CPU time.
  Turn run(Duration slice);
  // Takes it out of the kernel, as far as its next instruction.
  void halt();
  // Runs one instruction, which must not be a system call. False if a signal came instead.
  bool step();
  // Has the real kernel put a handler's frame on the stack, and stops at its first instruction.
  // False if there was no room.
  bool push_handler(const siginfo_t& info);

  // ---- The call that it has made. Unless it is given a result, it will make the call again ----

  // Whether it is still stopped at the call that ended its turn, and nobody has taken that yet.
  bool has_new_call() const { return has_new_call_; }
  const Syscall& take_call() {
    has_new_call_ = false;
    return call_;
  }
  Address return_address() const { return at_call_.rip; }
  // Whether it had got past the tracer with this call, and was then found asleep in it.
  bool has_slept_in_call() const { return has_slept_in_call_; }
  void set_result(int64_t result);
  // Leaves the call to the real kernel, which makes it as the thread's next turn begins.
  void let_through();

  // ---- Real calls, made on its behalf while it is in that call ----

  void begin(const Syscall& real);
  bool is_in_kernel() const { return in_kernel_; }
  // Gives the result, or nothing once the thread is asleep, which is first checked after
  // `patience`.
  std::optional<int64_t> await_result_or_sleep(Duration patience);
  int64_t await_result();
  // Ends the sleep. The result may be a true one after all.
  int64_t interrupt();
  int64_t perform(const Syscall& real);
  // The same for a program that has just been loaded, and is in no call.
  int64_t perform_before_start(const Syscall& real);
  // Begins a call that makes a thread or process. Gives an error, or the new id with the call
  // still under way.
  int64_t begin_clone(const Syscall& real);
  // Makes the thread's call to exit, and waits for it to end.
  void exit();

  // ---- Real signals, which are all held back from it ----

  // Those that it has been sent, apart from any that are blocked.
  std::vector<siginfo_t> take_signals() { return std::exchange(signals_, {}); }
  // The latest of them, which can be withdrawn.
  const siginfo_t* last_signal() const { return signals_.empty() ? nullptr : &signals_.back(); }
  void drop_last_signal() { signals_.pop_back(); }
  // Has it pick up those that were sent while it was stopped.
  void fetch_signals();
  // The real mask. Of the program's, only SIGTTIN and SIGTTOU are in it, for a terminal to see.
  uint64_t mask() const { return mask_; }
  void mirror_mask(uint64_t blocked);

 private:
  enum class Stop : uint8_t { entry, guarded_call, exit, clone, exec, nudge, step, signal, other };

  long request(int what, uintptr_t address, const void* data) const;
  void resume(int how, int signal = 0);
  Stop classify(int status);
  Stop next_stop() { return classify(stops_.take(id_)); }
  std::optional<int64_t> result_at(Stop stop);
  bool is_in_interrupted_call();
  void note_call();
  Duration cpu_time() const;
  void rewind();
  void nudge();
  void await_nudge();

  Stops& stops_;
  pid_t id_;
  pid_t process_;
  std::optional<user_regs_struct> registers_;  // Read at most once a stop.
  bool registers_changed_ = false;
  Syscall call_;
  user_regs_struct at_call_ = {};
  bool at_entry_ = false;   // Of a call that the real kernel has yet to make or skip.
  bool at_signal_ = false;  // At a stop from which a signal can be delivered.
  bool in_kernel_ = false;
  bool has_new_call_ = false;
  bool has_slept_in_call_ = false;
  bool nudged_ = false;
  bool used_last_slice_ = false;
  int resumed_with_ = 0;
  uint64_t mask_ = 0;
  std::vector<siginfo_t> signals_;
};

}  // namespace timersim::exec
