// Every x86-64 system call, sorted by who answers it. calls/controls.cc does the same for the
// options of prctl and the requests of ioctl.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>

namespace timersim::exec {

struct Syscall {
  int number = -1;
  std::array<uint64_t, 6> arguments{};
  uint32_t foreign_abi = 0;  // The audit architecture of an i386 or x32 call.

  friend bool operator==(const Syscall&, const Syscall&) = default;
};

// Newer than some systems' headers.
inline constexpr int kSysFchmodat2 = 452;
inline constexpr int kSysFutexWake = 454;
inline constexpr int kSysFutexWait = 455;
inline constexpr int kSysFutexRequeue = 456;

enum class Route : uint8_t {
  refused,   // It fails, and the user is told. So does a call that is newer than the table.
  untraced,  // The real kernel's, without a stop: it cannot wait, see time, or wake a thread.
  quick,     // The real kernel's, after one stop: it cannot wait.
  watched,   // The real kernel's, and it may sleep there.
  served,    // One of calls/ has the last word.
};

std::span<const int> calls_on(Route route);
Route route_of(int number);

// A form of a served call that needs no stop.
struct UntracedForm {
  int number;
  unsigned argument;
  uint64_t mask;
  uint64_t value;
};
std::span<const UntracedForm> untraced_forms();
bool is_untraced(const Syscall& call);

// The call's name, as in its manual page.
std::string name_of(const Syscall& call);

}  // namespace timersim::exec
